"""Drivers choose an action from an exact state. The policies, the game and the datasets all use them."""

from collections.abc import Callable

from racetrack_env.random_courses import RandomStream
from racetrack_env.replay import Racer
from solvers import CityCourse, Configuration, Course, Oracle, State, branching_trajectory, encode_action

Driver = Callable[[State], int]


def optimal_driver(oracle: Oracle, stream: RandomStream | None = None) -> Driver:
    """With a stream, every optimal action is equally likely."""
    if stream is None:
        return oracle.best_action
    return lambda state: stream.choice(oracle.optimal_actions(state))


def random_driver(course: Course, stream: RandomStream) -> Driver:
    return lambda _: stream.below(3**course.dimension)


def stop_and_go_driver(course: Course) -> Driver:
    """Comes to rest on every city."""
    assert isinstance(course, CityCourse)
    cities, rest = course.cities, (0,) * course.dimension

    def drive(state: State) -> int:
        just_landed = state.visited > 0 and state.position == cities[state.visited - 1]
        if just_landed and max(map(abs, state.velocity)) == 1:
            return encode_action(-speed for speed in state.velocity)
        target = Configuration(cities[min(state.visited, len(cities) - 1)], rest)
        return branching_trajectory(Configuration(state.position, state.velocity), target).action(0)

    return drive


def greedy_driver(course: Course, lookahead: int = 2) -> Driver:
    """Drives as if the course ended `lookahead` cities ahead."""
    assert isinstance(course, CityCourse)
    cities = course.cities
    window: dict[int, Oracle] = {}

    def drive(state: State) -> int:
        first = min(state.visited, len(cities) - 1)
        if first not in window:
            window.clear()
            window[first] = CityCourse(cities[first : first + lookahead]).oracle()
        return window[first].best_action(state._replace(visited=state.visited - first))

    return drive


def drive(course: Course, driver: Driver, name: str, most_moves: int = 1_000_000) -> Racer:
    racer = Racer(course, name)
    while not racer.finished and racer.moves < most_moves:
        racer.move(driver(racer.state))
    return racer
