"""Finding what a model must be given, so that it sees what it saw in training.

What the user states wins. A live model's wrappers are read from its environment. For a saved model, an account of its
wrappers is taken only if its spaces and its last observation leave no other. Whatever is still open is asked.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from gymnasium import spaces

from racetrack_env.envs.starting import make_batch
from racetrack_env.policies.models.files import Statistics
from racetrack_env.policies.models.live import LiveWrappers, live_wrappers
from racetrack_env.policies.models.model import Model
from racetrack_env.policies.models.stages import Normalising, Stacking, Stage, frames_in, stacking_between
from racetrack_env.policies.models.statistics import choose_statistics
from racetrack_env.policies.models.traces import could_be_from
from racetrack_env.policies.settings import MOST_FRAMES, Settings
from racetrack_env.policies.setups import Setup
from racetrack_env.policies.venues import Venue
from racetrack_env.policies.wrapping import Trial
from solvers import ArgumentError

_GIVE_WRAPPERS = "with --wrapper (wrappers= in Python)"
_STATE_THE_WRAPPERS = (
    f"Give functions that make the wrappers which change its observations {_GIVE_WRAPPERS}, "
    'or say "none" there if it has no such wrappers. '
    "If a wrapper gives its actions another meaning, score a function that calls the model and maps them instead"
)
# Of the steps that a model has learned from.
_SEEN_BY_USED_STATISTICS = 0.1
_REWARD_ARGUMENTS = ("reward", "bonus", "gamma")


class _Reading(NamedTuple):
    """One way in which an environment gives a model's observation space."""

    arguments: dict[str, Any]
    frames: int


def set_up_model(model: Model, venue: Venue, own: Settings, shared: Settings) -> Setup:
    """`shared` settings were given for several policies. They are left out if they do not fit, and it does without."""
    offered = None
    if shared.statistics and shared.statistics.normaliser:
        offered = shared.statistics
        shared = dataclasses.replace(shared, statistics=None)
    stated = own.over(shared)
    alone = dataclasses.replace(own, sample=stated.sample)
    if stated == alone:
        return _set_up(model, venue, stated, offered)

    try:
        setup = _set_up(model, venue, stated, offered)
    except ArgumentError:
        if fallback := _sure_setup(model, venue, alone, offered):
            return fallback
        raise
    if setup.doubts:
        return _sure_setup(model, venue, alone, offered) or setup
    return setup


def _sure_setup(model: Model, venue: Venue, own: Settings, offered: Statistics | None) -> Setup | None:
    """Without the shared settings. None if that is refused, or in doubt."""
    try:
        setup = _set_up(model, venue, own, offered)
    except ArgumentError:
        return None
    setup.notes.append("the settings that were given for several policies do not fit it, and were left out")
    return None if setup.doubts else setup


def _set_up(model: Model, venue: Venue, stated: Settings, offered: Statistics | None) -> Setup:
    setup = Setup(model.name, venue, stated, offered_statistics=offered, samples=stated.sample)
    if model.live_envs is not None:
        setup.live = live_wrappers(model.live_envs)
        _refuse_obstacles(setup, setup.live)

    if isinstance(model.agent.action_space, spaces.MultiDiscrete):
        setup.arguments["actions"] = "multidiscrete"
    if setup.live and setup.live.base is not None:
        trial = _set_up_live(model, setup, setup.live)
    else:
        trial = _set_up_saved(model, setup)

    if model.agent.action_space != setup.races.action_space:
        raise _misfit(model, model.agent.action_space, setup.races.action_space)
    if model.takes_masks:
        _set_up_masks(model, setup, trial)
    return setup


def _refuse_obstacles(setup: Setup, live: LiveWrappers) -> None:
    if live.obstacles and setup.stated.wrappers is None:
        setup.refuse_or_warn(
            f"has a wrapper that cannot be reproduced here: {live.obstacles[0]}. {_STATE_THE_WRAPPERS}"
        )


def _set_up_live(model: Model, setup: Setup, live: LiveWrappers) -> Trial:
    stated = setup.stated
    own_space = getattr(live.base, "single_observation_space", live.base.observation_space)
    setup.arguments |= setup.races.settings_for(own_space)
    if live.wrappers:  # which may show the reward
        own_arguments = live.env_arguments or {}
        setup.arguments |= {name: own_arguments[name] for name in _REWARD_ARGUMENTS if name in own_arguments}
    setup.arguments |= stated.env_arguments

    if stated.wrappers is not None or not live.wrappers:
        trial = setup.wrap_in(stated.wrappers or ())
    elif setup.races.observation_space != own_space:
        raise _misfit(model, own_space, setup.races.observation_space)
    else:
        trial = _wrap_in_copies(setup, live)

    setup.statistics = stated.statistics or live.statistics
    is_as_it_was = stated.statistics is None and stated.frames in (None, frames_in(live.stages))
    if is_as_it_was and trial.space == live.inner_space:
        setup.stages = live.stages
    else:
        setup.stages = _stages(setup, trial, _stacking(model, trial, stated.frames or frames_in(live.stages)))

    if model.traces.has_learned and model.traces.last_seen is None and stated.statistics is None:
        _check_new_environment(model, setup, live)
    return trial


def _check_new_environment(model: Model, setup: Setup, live: LiveWrappers) -> None:
    """For a model that was loaded with `env=`, and has not learned there. Its wrappers may not be those of training."""
    traces = model.traces
    if live.statistics and live.statistics.change_observations:
        if live.statistics.steps_seen < _SEEN_BY_USED_STATISTICS * traces.steps:
            setup.refuse_or_warn(
                "has a VecNormalize that has seen too little to be the one that it was trained under. "
                "Make its environment with VecNormalize.load, or give that file as --statistics (statistics= in Python)"
            )
    elif traces.last_raw is not None and live.statistics is None:
        advice = "If VecNormalize changed its observations, give --statistics (statistics= in Python)"
        if traces.is_off_policy:  # which all have that trace, so it is no cause for doubt
            setup.notes.append(f"it is given raw observations, as by the environment that it was loaded with. {advice}")
        else:
            setup.cautions.append(f"was trained under VecNormalize, and its environment now has none. {advice}")


def _wrap_in_copies(setup: Setup, live: LiveWrappers) -> Trial:
    setup.needs_a_race_to_itself = live.needs_a_race_to_itself
    try:
        with live.out_of_reach():
            trial = setup.wrap_in(live.wrappers)
    except ArgumentError as error:
        raise ArgumentError(f"{error}, and so cannot be reproduced here. {_STATE_THE_WRAPPERS}") from error.__cause__
    if trial.fault:
        raise ArgumentError(f"{setup.name} {trial.fault}, and so cannot be reproduced here. {_STATE_THE_WRAPPERS}")
    return trial


def _set_up_saved(model: Model, setup: Setup) -> Trial:
    """Also for a live model whose environment cannot be looked into, though its vector wrappers can."""
    stated = setup.stated
    frames = stated.frames or (frames_in(setup.live.stages) if setup.live else None)
    if not stated.wrappers:
        setup.arguments |= _only_reading(model, setup, frames).arguments
    inferred = [f"{name}={value}" for name, value in setup.arguments.items() if name not in stated.env_arguments]
    setup.arguments |= stated.env_arguments

    trial = setup.wrap_in(stated.wrappers or ())
    stacking = _stacking(model, trial, frames)
    sees_ours = _check_last_observation(model, setup, trial, stacking)
    setup.statistics = choose_statistics(model, setup, sees_ours)
    setup.stages = _stages(setup, trial, stacking)

    if stacking.frames > 1 and frames is None:
        is_raw = not (setup.statistics and setup.statistics.change_observations)
        if is_raw and not model.traces.was_padded_with_zeros(stacking):
            setup.refuse_or_warn(f"stacks frames, but not as VecFrameStack does. Give its wrappers {_GIVE_WRAPPERS}")
        inferred.append(f"{stacking.frames} frames stacked as by VecFrameStack")
    if inferred:
        setup.notes.append(f"inferred {', '.join(inferred)}")
    return trial


def _only_reading(model: Model, setup: Setup, frames: int | None) -> _Reading:
    readings = _readings(model, setup, frames)
    if not readings:
        usual = setup.venue.races_with(setup.stated.env_arguments)
        raise _misfit(model, model.agent.observation_space, usual.observation_space)
    if len(readings) == 1:
        return readings[0]

    races_with = setup.venue.races_with
    if model.traces.has_an_observation:
        # A long view may pass for several frames, but several frames never pass for a long view.
        fitting = [one for one in readings if model.traces.came_from(races_with(one.arguments))]
        return (fitting or readings)[0]

    whole = model.agent.observation_space
    default_races = make_batch(setup.venue.env_id, 1, {})
    if whole in (races_with({}).observation_space, default_races.observation_space):
        return readings[0]
    choices = [f"--frames {one.frames} for lookahead={one.arguments.get('lookahead')}" for one in readings]
    setup.refuse_or_warn(
        "keeps no observation from training, and its space could be one frame or several. "
        f"Say which (frames= in Python): {', '.join(choices)}"
    )
    return readings[0]


def _readings(model: Model, setup: Setup, frames: int | None) -> list[_Reading]:
    """Those that agree with what the user stated, the fewest frames first."""
    whole = model.agent.observation_space
    stated = setup.stated.env_arguments
    usual = setup.venue.races_with({})
    readings = []
    for count in [frames] if frames else range(1, MOST_FRAMES + 1):
        frame = _one_frame(whole, count)
        if frame is None:
            continue
        arguments = usual.settings_for(frame)
        agrees = all(stated.get(name) in (None, value) for name, value in arguments.items())
        if agrees and setup.venue.races_with(arguments).observation_space == frame:
            readings.append(_Reading(arguments, count))
    return readings


def _one_frame(whole: spaces.Space[Any], frames: int) -> spaces.Space[Any] | None:
    if frames == 1:
        return whole
    if not isinstance(whole, spaces.Box) or not whole.shape or whole.shape[0] % frames:
        return None
    size = whole.shape[0] // frames
    return spaces.Box(whole.low[:size], whole.high[:size], dtype=whole.dtype.type)


def _stacking(model: Model, trial: Trial, frames: int | None) -> Stacking:
    whole = model.agent.observation_space
    stacking = stacking_between(trial.space, whole)
    if stacking is None or frames not in (None, stacking.frames):
        raise _misfit(model, whole, f"{frames} frames of {trial.space}" if frames and frames > 1 else trial.space)
    return stacking


def _check_last_observation(model: Model, setup: Setup, trial: Trial, stacking: Stacking) -> bool:
    """Return whether it was trained on our observations as they are, but for stacking and normalising."""
    traces = model.traces
    races = setup.races
    if not traces.has_an_observation:
        return False

    was_ours = traces.came_from(races)
    if trial.change_observations:
        is_same_space = trial.space == races.observation_space
        if was_ours and is_same_space and trial.seen and not could_be_from(races, _as_batch(trial.seen)):
            setup.doubts.append("was trained on observations that its wrappers had not changed")
        return False

    if not was_ours:
        finding = "last saw an observation that this environment cannot give"
        if stacking.frames > 1:
            finding += f" as {stacking.frames} frames"
        if setup.stated.wrappers is not None or (stacking.frames > 1 and setup.stated.frames):
            setup.doubts.append(finding)
        else:
            setup.refuse_or_warn(
                f'{finding}. Give its wrappers {_GIVE_WRAPPERS}, or say "none" there to score it all the same'
            )
    return was_ours


def _as_batch(observations: Sequence[Any]) -> Any:
    if isinstance(observations[0], dict):
        return {key: np.array([one[key] for one in observations]) for key in observations[0]}
    return np.array(observations)


def _stages(setup: Setup, trial: Trial, stacking: Stacking) -> list[Stage]:
    """Normalising comes before stacking or after it, as the shape of the statistics shows."""
    stages: list[Stage] = [stacking] if stacking.frames > 1 else []
    statistics = setup.statistics
    if statistics is None or not statistics.change_observations:
        return stages

    own_shape = statistics.normaliser.observation_space.shape
    if own_shape == trial.space.shape:
        return [Normalising(statistics), *stages]
    if stages and own_shape == stacking.started()(np.zeros((1, *(trial.space.shape or ())))).shape[1:]:
        return [*stages, Normalising(statistics)]
    raise ArgumentError(f"the statistics of {setup.name} are for observations of shape {own_shape}, not {trial.space}")


def _set_up_masks(model: Model, setup: Setup, trial: Trial) -> None:
    setup.uses_masks = trial.has_masks
    states_no_wrappers = setup.stated.wrappers == ()
    if trial.has_masks or states_no_wrappers or not (model.traces.has_learned or model.is_bare_network):
        return
    envs = model.live_envs
    learned_in_its_env = envs is not None and model.traces.last_seen is not None
    if learned_in_its_env and setup.live and setup.live.base is not None and not envs.has_attr("action_masks"):
        return
    setup.refuse_or_warn(
        "is a MaskablePPO, and nothing here gives it action masks. "
        f'Give the wrapper that has action_masks {_GIVE_WRAPPERS}, or say "none" there to run it unmasked'
    )


def _misfit(model: Model, own: object, given: object) -> ArgumentError:
    return ArgumentError(
        f"{model.name} was trained on {own}, and this environment has {given}; "
        f"if wrappers made the difference, give them {_GIVE_WRAPPERS}, or load it with its environment and score that"
    )
