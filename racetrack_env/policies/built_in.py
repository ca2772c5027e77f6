"""Policies that choose from the exact state. The reference policies, the game and the datasets all use them."""

import functools
from collections.abc import Callable

from racetrack_env.randomness.stream import RandomStream
from racetrack_env.replay import MAX_REPLAY_MOVES, Racer
from solvers import Circuit, CityCourse, Configuration, Course, Luck, Oracle, State, branching_trajectory, encode_action
from solvers.circuits.crawling import crawling_action, remaining_road
from solvers.course import NO_LUCK

StatePolicy = Callable[[State], int]


def optimal_policy(oracle: Oracle, stream: RandomStream | None = None) -> StatePolicy:
    """With a stream, every optimal action is equally likely."""
    if stream is None:
        return oracle.best_action
    return lambda state: stream.choice(oracle.optimal_actions(state))


def random_policy(course: Course, stream: RandomStream) -> StatePolicy:
    return lambda _: stream.below(3**course.dimension)


@functools.singledispatch
def stop_and_go_policy(course: Course) -> StatePolicy:
    raise NotImplementedError


@functools.singledispatch
def greedy_policy(course: Course, lookahead: int = 2) -> StatePolicy:
    raise NotImplementedError


@stop_and_go_policy.register
def _stop_on_every_city(course: CityCourse) -> StatePolicy:
    cities, rest = course.cities, (0,) * course.dimension

    def drive(state: State) -> int:
        just_landed = state.visited > 0 and state.position == cities[state.visited - 1]
        if just_landed and max(map(abs, state.velocity)) == 1:
            return encode_action(-speed for speed in state.velocity)
        target = Configuration(cities[min(state.visited, len(cities) - 1)], rest)
        return branching_trajectory(Configuration(state.position, state.velocity), target).action(0)

    return drive


@greedy_policy.register
def _see_a_few_cities(course: CityCourse, lookahead: int = 2) -> StatePolicy:
    """Drives as if the course ended `lookahead` cities ahead."""
    cities = course.cities
    window: dict[int, Oracle] = {}

    def drive(state: State) -> int:
        first = min(state.visited, len(cities) - 1)
        if first not in window:
            window.clear()
            window[first] = CityCourse(cities[first : first + lookahead]).oracle()
        return window[first].best_action(state._replace(visited=state.visited - first))

    return drive


@stop_and_go_policy.register
def _crawl(course: Circuit) -> StatePolicy:
    return functools.partial(crawling_action, course)


@greedy_policy.register
def _see_a_few_moves(course: Circuit, lookahead: int = 2) -> StatePolicy:
    """Gets as far as it can in `lookahead` moves, while it can still brake before any wall."""

    def braked(state: State) -> State | None:
        while any(state.velocity) and not course.is_finished(state):
            action = encode_action((speed < 0) - (speed > 0) for speed in state.velocity)
            if course.travel(state, action).crashes:
                return None
            state = course.move(state, action)
        return state

    @functools.lru_cache(maxsize=100_000)
    def prospect(state: State, moves: int) -> tuple[tuple[int, ...], int]:
        """The least road left after braking, and the action that leads there."""
        options: list[tuple[tuple[int, ...], int]] = []
        for action in range(9):
            after = course.move(state, action)
            if not course.travel(state, action).crashes and (stopped := braked(after)):
                road: tuple[int, ...] = (0, -moves) if course.is_finished(after) else remaining_road(course, stopped)
                # Ties go to the move that gains ground soonest, or the car could put off leaving for ever.
                options.append(
                    ((*(prospect(after, moves - 1)[0][:2] if moves > 1 and road[1] >= 0 else road), *road), action)
                )
        return min(options) if options else ((course.n_targets + 1, 0), crawling_action(course, state))

    return lambda state: prospect(state, lookahead)[1]


def luck_at(course: Course, seed: int, step: int) -> Luck:
    """The luck of one move of a seeded race. It is the same for every racer, and after an undo."""
    return course.draw_luck(RandomStream(seed, step).fraction) if course.has_chance else NO_LUCK


def drive(racer: Racer, policy: StatePolicy, seed: int = 0, most_moves: int = MAX_REPLAY_MOVES) -> Racer:
    """Let a policy take the racer on to the end of its race."""
    while not racer.is_over and racer.moves < most_moves:
        racer.move(policy(racer.state), luck_at(racer.course, seed, racer.moves))
    return racer


BUILT_IN: dict[str, Callable[[Course, RandomStream], StatePolicy]] = {
    "optimal": lambda course, _: optimal_policy(course.oracle()),
    "greedy": lambda course, _: greedy_policy(course),
    "stop-and-go": lambda course, _: stop_and_go_policy(course),
    "random": random_policy,
}
