"""The wrappers that a live Stable-Baselines3 model really has, and how to put them around other races."""

import contextlib
import copy
import functools
import gc
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

import gymnasium as gym
from gymnasium import wrappers as standard

from racetrack_env.envs.starting import argument_names
from racetrack_env.errors import import_extra
from racetrack_env.kinds.registry import all_kinds, kind_of_env
from racetrack_env.policies.models.files import Statistics
from racetrack_env.policies.models.stages import Normalising, Stacking, Stage, Transposing
from racetrack_env.policies.wrapping import Wrapper, layers_of
from racetrack_env.wrappers.oracle_info import OracleInfo
from racetrack_env.wrappers.record_replays import RecordReplays

# These watch, check or cut off episodes. None changes an observation, an action or a reward.
_BYSTANDERS = (
    standard.Autoreset,
    standard.HumanRendering,
    standard.OrderEnforcing,
    standard.PassiveEnvChecker,
    standard.RecordEpisodeStatistics,
    standard.RecordVideo,
    standard.RenderCollection,
    standard.TimeLimit,
    RecordReplays,
)
_REWARD_WRAPPERS = (gym.RewardWrapper, standard.NormalizeReward)
# An environment keeps its race in a batch, or for a single race to a goal in the other two.
_HOLDERS_OF_THE_RACE = ("races", "configuration", "goal")


@dataclass
class LiveWrappers:
    stages: list[Stage] = field(default_factory=list)
    """Its vector wrappers, the innermost first."""
    statistics: Statistics | None = None
    inner_space: gym.Space[Any] | None = None
    """Of the observations that they are given."""
    base: Any = None
    """Our environment under all the wrappers, single or vector. None if it is out of reach, or is not ours."""
    wrappers: list[Wrapper] = field(default_factory=list)
    """Copies of its Gymnasium wrappers, as far as they bear on what it sees. The innermost comes first."""
    needs_a_race_to_itself: bool = False
    changing_rewards: list[str] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    """The wrappers that cannot be reproduced, each with the reason."""

    @property
    def env_arguments(self) -> dict[str, Any] | None:
        """Those that its environment was made with, if Gymnasium recorded them."""
        if self.base is None or self.base.spec is None:
            return None
        known = argument_names(kind_of_env(self.base.env_id))
        return {name: value for name, value in self.base.spec.kwargs.items() if name in known}

    @contextlib.contextmanager
    def out_of_reach(self) -> Iterator[None]:
        """A function inside a copied wrapper may still read the training environment. In here, that raises."""
        attributes = vars(self.base)
        hidden = {name: attributes[name] for name in _HOLDERS_OF_THE_RACE if name in attributes}
        attributes.update(dict.fromkeys(hidden, _Tripwire()))
        try:
            yield
        finally:
            attributes.update(hidden)


class _Tripwire:
    def __getattr__(self, name: str) -> NoReturn:
        raise LookupError("a wrapper reads the training environment itself, and not the one that it wraps")


def owner_of(network: Any) -> Any:
    """The live model whose `policy` this is, or None. Nothing leads from a network back to its model."""
    algorithm = import_extra("stable_baselines3.common.base_class", "sb3").BaseAlgorithm
    for thing in gc.get_objects():
        if issubclass(type(thing), algorithm) and getattr(thing, "policy", None) is network:
            return thing
    return None


def live_wrappers(envs: Any) -> LiveWrappers:
    """`envs` is a model's `VecEnv`. It is only read."""
    library = import_extra("stable_baselines3.common.vec_env", "sb3")
    live = LiveWrappers()
    while isinstance(envs, library.VecEnvWrapper):
        _add_vector_wrapper(live, envs, library)
        envs = envs.venv
    live.inner_space = envs.observation_space

    if type(envs).__module__ == "racetrack_env.sb3":
        live.base = envs.envs
    elif _behaves_as(type(envs), [library.DummyVecEnv], "step_wait"):
        _add_wrappers(live, envs.envs)
    elif _behaves_as(type(envs), [library.SubprocVecEnv], "step_wait") and not envs.closed:
        _add_distant_wrappers(live, envs)
    return live


def _add_vector_wrapper(live: LiveWrappers, wrapper: Any, library: Any) -> None:
    def is_a(*classes: type) -> bool:
        return _behaves_as(type(wrapper), classes, "step_wait")

    is_of_arrays = isinstance(wrapper.observation_space, gym.spaces.Box)
    if is_a(library.VecNormalize):
        live.statistics = Statistics("its own", wrapper)
        if live.statistics.change_observations:
            live.stages.insert(0, Normalising(live.statistics))
    elif is_a(library.VecFrameStack) and is_of_arrays:
        stack = wrapper.stacked_obs
        live.stages.insert(0, Stacking(stack.n_stack, stack.repeat_axis))
    elif is_a(library.VecTransposeImage) and is_of_arrays:
        if not wrapper.skip:
            live.stages.insert(0, Transposing())
    elif is_a(library.VecFrameStack, library.VecTransposeImage):
        live.obstacles.append(f"{type(wrapper).__name__}, on observations that are not one array")
    elif not is_a(library.VecMonitor, library.VecCheckNan, library.VecVideoRecorder):
        live.obstacles.append(f"{type(wrapper).__name__}, a vector wrapper whose effect is not known")


def _add_wrappers(live: LiveWrappers, envs: Sequence[Any]) -> None:
    base = envs[0].unwrapped
    if not any(type(base) is kind.environment().single for kind in all_kinds()):  # a subclass may observe otherwise
        return
    live.base = base

    layers = _bearing_on_observations(envs[0])
    names = [type(layer).__name__ for layer in layers]
    for other in envs[1:]:
        other_names = [type(layer).__name__ for layer in _bearing_on_observations(other)]
        if other_names != names:
            live.obstacles.append(f"{', '.join(sorted({*names, *other_names}))}, which not all its environments have")
            break

    for layer in reversed(layers):
        name = type(layer).__name__
        if isinstance(layer, gym.ActionWrapper):
            live.obstacles.append(f"{name}, which changes actions")
        elif type(layer) is OracleInfo:
            live.wrappers.append(Wrapper(name, OracleInfo))
            live.needs_a_race_to_itself = True
        else:
            live.wrappers.append(Wrapper(name, functools.partial(_copy_around, layer)))
    live.changing_rewards = [type(one).__name__ for one in layers_of(envs[0]) if isinstance(one, _REWARD_WRAPPERS)]


def _bearing_on_observations(env: Any) -> list[Any]:
    """The outermost first. A wrapper may show the rewards or the `info` that it gets, so those inside it count too."""
    layers: list[Any] = []
    for layer in layers_of(env):
        if _is_a_bystander(type(layer)):
            continue
        if layers or not _leaves_observations(type(layer)):
            layers.append(layer)
    return layers


def _copy_around(layer: Any, inner: Any) -> Any:
    """A copy of a live wrapper, with `inner` in place of whatever it wraps."""
    replacements = {id(lower): inner for lower in layers_of(layer.env)}
    replacements[id(layer.unwrapped)] = inner.unwrapped
    replacements[id(layer.env)] = inner
    twin = copy.deepcopy(layer, replacements)
    twin.observation_space = layer.observation_space  # some wrappers set it on the environment inside them
    if isinstance(twin, standard.NormalizeObservation):
        twin.update_running_mean = False
    return twin


def _add_distant_wrappers(live: LiveWrappers, envs: Any) -> None:
    """Only their names are asked for, since a worker that cannot pickle its answer dies."""
    descriptions = [text.rstrip(">").split("<")[1:] for text in envs.env_method("__str__")]
    ours = {f"{kind.env_name}Env" for kind in all_kinds()}
    names = set()
    for description in descriptions:
        bases = [place for place, name in enumerate(description) if name.removesuffix(" instance") in ours]
        if not bases:
            return
        names.update(description[: bases[0]])

    (live.base,) = envs.get_attr("unwrapped", [0])
    known = list(_subclasses(gym.Wrapper))
    for name in sorted(names):
        namesakes = [one for one in known if one.__name__ == name]
        if not namesakes or not all(_is_a_bystander(one) or _leaves_observations(one) for one in namesakes):
            live.obstacles.append(f"{name}, which is in another process")
        elif any(issubclass(one, _REWARD_WRAPPERS) for one in namesakes):
            live.changing_rewards.append(name)


def _subclasses(parent: type) -> Iterator[type]:
    child: type
    for child in parent.__subclasses__():
        yield child
        yield from _subclasses(child)


def _is_a_bystander(own: type) -> bool:
    monitor = import_extra("stable_baselines3.common.monitor", "sb3").Monitor
    return _behaves_as(own, [*_BYSTANDERS, monitor], "step")


def _leaves_observations(own: type) -> bool:
    return _behaves_as(own, [*_REWARD_WRAPPERS, OracleInfo], "step")


def _behaves_as(own: type, known: Sequence[type], step: str) -> bool:
    """Whether a class is one of those known, or a subclass that steps, resets and masks just as that does."""
    methods = (step, "reset", "action_masks")
    for parent in known:
        if issubclass(own, parent) and all(getattr(own, name, None) is getattr(parent, name, None) for name in methods):
            return True
    return False
