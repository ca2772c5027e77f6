"""Score `random`, `greedy` and the best known use of its observation, on each bundled test suite.

Every score is the interquartile mean of optimum / length. A planner's score is known to be reachable with that
observation. It is not a proof that nothing does better.
"""

import argparse
import dataclasses
import sys
import time

import msgspec
import numpy as np
from harness import show
from view_planners import GRID_RADIUS, SAFE_SPEED, CityPlanner, grid_planner

from racetrack_env import Runs, evaluate, load_suite
from racetrack_env.evaluation.tasks import TASKS, VALIDATION
from solvers import Circuit, solve

GUESSED_LEGS = 6
# Guessing doubles a planner's time, so it is tried only where legs often repeat, and not up the ladder.
SUITES_TO_GUESS_ON = ("winding", "traps")


def iqm(evaluation):
    return f"{Runs(evaluation.policy, [evaluation]).iqm().value:.3f}"


def scored(policy, suite, **env_arguments):
    """Slippery courses are driven once each, since every move there is a question to the oracle."""
    return evaluate(policy, suite, env_arguments=env_arguments, repeats=1, regret=False)


def city_plans(suite):
    """By the number of legs that it guesses, the evaluation of each planner over the cities in view."""
    dimension = suite.courses[0].dimension
    tried = (0, GUESSED_LEGS) if suite.name in SUITES_TO_GUESS_ON else (0,)
    return {guesses: scored(CityPlanner(dimension, guesses), suite, observation="integer") for guesses in tried}


def circuit_row(suite):
    """The grid planner's score, a bound on all that are as careful, and how often an optimal run outruns the grid."""
    planned = scored(grid_planner, suite, observation="grid")

    at_safe_speed = []
    speeds = []
    for course, episode in zip(suite.courses, planned.episodes, strict=True):
        length = solve(course.replace(max_speed=SAFE_SPEED)).length
        at_safe_speed.append(msgspec.structs.replace(episode, moves=length, finished=True))
        velocities = solve(course).trajectory.velocities()[1:]
        speeds += np.abs(velocities).max(axis=1).tolist()

    speed = np.array(speeds)
    braking = speed * (speed - 1) // 2
    return [
        iqm(planned),
        iqm(dataclasses.replace(planned, episodes=at_safe_speed)),
        f"{np.mean(braking > GRID_RADIUS):.0%}",
        f"{np.mean(speed + braking > GRID_RADIUS):.0%}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=[name for name in TASKS if not name.endswith(VALIDATION)])

    overview = []
    among_cities = []
    on_circuits = []
    for name in parser.parse_args().suites:
        suite = load_suite(name)
        label = f"`{name}`"
        if "lookahead" in suite.env_arguments:
            in_view = suite.env_arguments["lookahead"]
            plans = city_plans(suite)
            for guesses, plan in plans.items():
                among_cities.append([label, in_view, guesses, iqm(plan), f"{plan.mean_gap:.1%}"])
            best = [max(map(iqm, plans.values()), key=float), "a planner over the cities in view"]
        elif not isinstance(suite.courses[0], Circuit):
            best = ["1", "the optimum, since the whole course is in view"]
        elif suite.courses[0].has_chance:
            best = ["-", "no planner allows for slips"]
        else:
            row = circuit_row(suite)
            on_circuits.append([label, *row])
            best = [row[0], "a planner over the grid"]
        overview.append([label, iqm(scored("random", suite)), iqm(scored("greedy", suite)), *best])
        print(*overview[-1], f"({time.process_time():.0f} s)", file=sys.stderr, flush=True)

    show(overview, ["suite", "`random`", "`greedy`", "best known", "by"])
    show(among_cities, ["suite", "cities in view", "legs guessed", "score", "mean gap"])
    beyond_view = ["braking is beyond view", "move and braking are beyond view"]
    show(on_circuits, ["suite", "grid planner", f"optimum at speed {SAFE_SPEED}", *beyond_view])


if __name__ == "__main__":
    main()
