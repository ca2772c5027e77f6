"""Making one shard. This is all that a worker does, on any engine.

Each episode is planned, driven by its policy, and judged by the oracle. That leaves a script and a verdict for each,
from which `simulate` makes the arrays.
"""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

from racetrack_env.datasets.arrays import NO_SEED, Arrays
from racetrack_env.datasets.labelling import EpisodeScript, Labeller, Labellers, SeededScript, Verdict
from racetrack_env.datasets.manifest import Recipe, WeightedPolicy
from racetrack_env.datasets.replay_import import imported_name
from racetrack_env.datasets.shard_file import packed
from racetrack_env.datasets.simulation import JudgedEpisode, begin_episodes, judge, simulate
from racetrack_env.envs.batch import RaceBatch
from racetrack_env.envs.starting import make_batch, start_from_seeds
from racetrack_env.kinds.kind import StatePolicy
from racetrack_env.kinds.registry import kind_of, kind_of_env
from racetrack_env.policies import built_in
from racetrack_env.policies.built_in import is_built_in, noise_of
from racetrack_env.policies.rollouts import Driver, StateDriver, batches, roll_out
from racetrack_env.policies.user_policy import UserPolicy
from racetrack_env.policies.venues import Venue
from racetrack_env.randomness.stream import RandomStream
from racetrack_env.replay import Racer
from solvers import solve
from solvers.errors import OutOfRoomError

_MEMORY_FOR_A_SHORT_CUT = 16 * 2**20


class ShardRequest(NamedTuple):
    """What a worker is asked to make."""

    number: int
    episodes: range
    """The numbers of the shard's episodes in the dataset."""
    racers: Sequence[Racer] = ()
    """A drive for each episode, if they are imported."""


class Shard(NamedTuple):
    """What a worker gives back."""

    content: bytes
    """The whole file."""
    steps: int


class _PlannedEpisode(NamedTuple):
    """What the recipe decides about an episode before it is driven."""

    number: int
    seed: int
    """For the environment's `reset`: it decides the course, the start and the luck."""
    policy: int
    """An index into the recipe's policies."""
    stream: RandomStream
    """For a built-in policy's own choices: random moves, and ties between best ones."""


class ShardMaker:
    """Makes any shard of one recipe. A shard does not depend on those made before it.

    The exception is a user's policy with a memory or a random generator of its own, which is kept from shard to shard.
    """

    def __init__(self, recipe: Recipe, policy_objects: dict[str, Any]) -> None:
        self.recipe = recipe
        self._policy_objects = policy_objects
        self._policy_names = [weighted.name for weighted in recipe.policies]
        self._noises = {name: noise_of(name) for name in self._policy_names}
        """The share of random moves, for a policy that otherwise makes best ones. For any other policy, None."""
        self._users_policies = {name for name in self._policy_names if not is_built_in(name)}
        self._user_drivers: dict[str, Driver] = {}
        self._batches_by_size: dict[int, RaceBatch] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker's copy starts with no oracles, batches or loaded policies."""
        return ShardMaker, (self.recipe, self._policy_objects)

    def make_shard(self, request: ShardRequest) -> Shard:
        arrays = self.make_arrays(request.episodes, request.racers)
        return Shard(packed(arrays), steps=len(arrays["rewards"]))

    def make_arrays(self, numbers: range, racers: Sequence[Racer] = ()) -> Arrays:
        """The arrays of the episodes with these numbers. With `racers`, those are the episodes, and no one drives."""
        self._labellers.begin_shard()
        episodes = self._judge_imported(racers) if racers else self._generate(numbers)
        return simulate(self._races(len(episodes)), episodes, self.recipe)

    def _generate(self, numbers: range) -> list[JudgedEpisode]:
        """Drive and judge these episodes, each in the quickest of three ways that suits its policy."""
        plans_by_policy: dict[str, list[_PlannedEpisode]] = {}
        for number in numbers:
            plan = self._plan(number)
            plans_by_policy.setdefault(self._policy_names[plan.policy], []).append(plan)
        judged: dict[int, JudgedEpisode] = {}

        # Optimal and noisy episodes on small courses are driven all at once.
        for name, plans in plans_by_policy.items():
            noise = self._noises[name]
            if noise is not None:
                judged |= self._drive_all_at_once(plans, noise)

        # The other episodes of built-in policies are driven one by one.
        for number in numbers:
            if number not in judged:
                plan = self._plan(number)  # anew, because the attempt above may have drawn from its stream
                if self._policy_names[plan.policy] not in self._users_policies:
                    judged[number] = self._drive_built_in(plan)

        # A user's policy drives as many at once as it can.
        for name, plans in plans_by_policy.items():
            if name in self._users_policies:
                judged |= self._drive_users_policy(name, plans)

        return [judged[number] for number in numbers]

    def _is_optimal(self, name: str) -> bool:
        return self._noises[name] == 0

    def _plan(self, number: int) -> _PlannedEpisode:
        """It depends only on the recipe and the episode's number, so every worker would plan the same."""
        stream = RandomStream(self.recipe.seed, number)
        seed = stream.next() >> 1  # 63 bits, to fit the array of seeds
        policy = _draw_policy(self.recipe.policies, stream)
        return _PlannedEpisode(number, seed, policy, stream)

    def _drive_all_at_once(self, plans: Sequence[_PlannedEpisode], noise: float) -> dict[int, JudgedEpisode]:
        """By number, those of these optimal or noisy episodes for which the kind of course has a short cut."""
        if self.recipe.memory_limit < _MEMORY_FOR_A_SHORT_CUT or self.recipe.piece_moves:
            return {}
        if not kind_of_env(self.recipe.env_id).oracle_grows:  # its moves are only look-ups, and a batch is slow to make
            return {}
        races = self._races(len(plans))
        start_from_seeds(races, [plan.seed for plan in plans])
        streams = [plan.stream for plan in plans]
        runs = races.quick_runs(streams, noise, self.recipe.labels, lambda course: self._labellers.of(course).oracle)
        judged = {}
        for plan, run in zip(plans, runs, strict=True):
            if run is not None:
                script = SeededScript(plan.seed, plan.policy, run.actions)
                only_best_moves = len(run.actions) == run.optimum
                verdict = Verdict(run.optimum, only_best_moves, run.action_costs)
                judged[plan.number] = JudgedEpisode(script, verdict)
        return judged

    def _drive_built_in(self, plan: _PlannedEpisode) -> JudgedEpisode:
        """One episode of a built-in policy. The same oracle drives, if the policy needs one, and then judges."""
        name = self._policy_names[plan.policy]
        is_optimal = self._is_optimal(name)
        races = self._races(1)
        start_from_seeds(races, [plan.seed])
        course = races.course(0)
        labeller = self._labellers.of(course)
        try:
            actions = None
            if is_optimal and not self.recipe.piece_moves:  # some kinds give a whole run faster than move by move
                actions = kind_of(course).policies.whole_optimal_run(labeller.oracle, course.start, plan.stream)
            if actions is None:
                policy = self._built_in_policy(name, labeller, plan.stream)
                (racer,) = self._drive(StateDriver(name, policy), [plan])
                return self._judge(racer, plan.seed, plan.policy, labeller)
            labeller.known_optimum = len(actions)
        except OutOfRoomError as error:
            if not is_optimal:
                raise OutOfRoomError(f"in episode {plan.number}, {name} cannot drive: {error}") from None
            # The solver's best run stands in for an optimal one, and is stored as not proven. On a large tour that is
            # what a search finds in its time limit, and so the one episode that the recipe does not decide.
            labeller.give_up(error)
            actions = solve(course, memory_limit=labeller.memory_limit).trajectory.actions()
        script = EpisodeScript(course, course.start, plan.seed, plan.policy, actions)
        return judge(script, labeller, self.recipe)

    def _built_in_policy(self, name: str, labeller: Labeller, stream: RandomStream) -> StatePolicy:
        if name == built_in.SHORT_SIGHTED:
            return built_in.short_sighted_policy(labeller.short_sighted_driver, stream)
        noise = self._noises[name]
        if noise is None:
            return built_in.BUILT_IN[name](labeller.course, stream, labeller.memory_limit)
        best_action = built_in.optimal_policy(labeller.oracle, stream)
        random_action = built_in.random_policy(labeller.course, stream)
        return lambda state: random_action(state) if stream.fraction() < noise else best_action(state)

    def _drive_users_policy(self, name: str, plans: Sequence[_PlannedEpisode]) -> dict[int, JudgedEpisode]:
        """By number, the episodes of one of the user's policies. It is loaded once in each worker."""
        if name not in self._user_drivers:
            policy = UserPolicy(self._policy_objects.get(name, name))
            venue = Venue(self.recipe.env_id, self.recipe.env_arguments, is_scored=False, is_settled=True)
            self._user_drivers[name] = policy.driver_at(venue)
        driver = self._user_drivers[name]
        judged = {}
        for together in batches(driver, plans):
            for plan, racer in zip(together, self._drive(driver, together), strict=True):
                judged[plan.number] = self._judge(racer, plan.seed, plan.policy, self._labellers.of(racer.course))
        return judged

    def _drive(self, driver: Driver, plans: Sequence[_PlannedEpisode]) -> list[Racer]:
        """Reset a race to each plan's seed, and let the driver take them all to their end."""
        races = self._races(len(plans))
        observations = begin_episodes(races, [plan.seed for plan in plans], self.recipe)
        places = [f"in episode {plan.number} (reset seed {plan.seed})" for plan in plans]
        return [driven.racer for driven in roll_out(driver, races, observations, places)]

    def _judge_imported(self, racers: Sequence[Racer]) -> list[JudgedEpisode]:
        judged = []
        for racer in racers:
            policy = self._policy_names.index(imported_name(racer))
            judged.append(self._judge(racer, NO_SEED, policy, self._labellers.of(racer.course)))
        return judged

    def _judge(self, racer: Racer, seed: int, policy: int, labeller: Labeller) -> JudgedEpisode:
        script = EpisodeScript(racer.course, racer.states[0], seed, policy, racer.actions, racer.luck)
        return judge(script, labeller, self.recipe)

    def _races(self, count: int) -> RaceBatch:
        """A batch of so many races. Making one can be slow, so the batch of one and the latest other are kept."""
        if count not in self._batches_by_size:
            self._batches_by_size = {size: races for size, races in self._batches_by_size.items() if size == 1}
            self._batches_by_size[count] = make_batch(self.recipe.env_id, count, self.recipe.env_arguments)
        return self._batches_by_size[count]

    @functools.cached_property
    def _labellers(self) -> Labellers:
        return Labellers(self._races(1).fixed_courses, self.recipe.memory_limit)


def _draw_policy(mixture: Sequence[WeightedPolicy], stream: RandomStream) -> int:
    """The index of a policy, drawn in proportion to its weight."""
    weight_left = stream.fraction() * sum(weighted.weight for weighted in mixture)
    for index, weighted in enumerate(mixture):
        weight_left -= weighted.weight
        if weight_left < 0:
            return index
    return len(mixture) - 1  # rounding left a little over
