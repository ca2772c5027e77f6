"""Options that several subcommands share."""

import argparse
import importlib.util
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solvers import Course

POLICY_HELP = "optimal, greedy, short-sighted, stop-and-go, random, module:callable, or a Stable-Baselines3 .zip"
COURSE_HELP = (
    "a course file, - for standard input, a bundled course such as oval or star, "
    "or a generated one: random:SEED, winding:SEED, tour:SEED, circuit:SEED or goal:SEED"
)


def add_overwrite(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace output files that exist")


def add_memory_limit(parser: argparse._ActionsContainer, meaning: str) -> None:
    parser.add_argument("--memory-limit", type=float, default=2048, metavar="MB", help=f"{meaning} (default: 2048)")


def memory_bytes(arguments: argparse.Namespace) -> float:
    from solvers.arguments import positive_number

    return positive_number(arguments.memory_limit, "--memory-limit") * 2**20


def name_and_value(text: str) -> tuple[str, object]:
    """Split NAME=VALUE. The value is read as JSON if it can be, and is else text."""
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    try:
        return name, json.loads(value)
    except (ValueError, RecursionError):
        return name, value


def add_env_arguments(parser: argparse._ActionsContainer, meaning: str) -> None:
    parser.add_argument("--env", action="append", type=name_and_value, default=[], metavar="NAME=VALUE", help=meaning)


def add_course_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the course")
    group.add_argument("--kind", choices=("cities", "circuit"), help="how to read a file that could be either")
    group.add_argument(
        "--legend",
        metavar="ROLES",
        help="what a grid's marks or a picture's colours mean, such as wall=0,road=1+4,start=2,finish=3",
    )
    group.add_argument(
        "--cell",
        type=float,
        metavar="SIZE",
        help="the size of one cell, in a picture's pixels or a centre line's units",
    )
    group.add_argument(
        "--road-width", type=float, metavar="W", help="the width of the road along a centre line, in the file's units"
    )
    group.add_argument("--closed", action="store_true", help="return to the first city at the end")
    group.add_argument("--any-order", action="store_true", help="visit all but the first and last city in any order")
    group.add_argument("--tour", metavar="FILE", help="visit the cities in the order of a TSPLIB tour, and return")
    group.add_argument(
        "--index", type=int, metavar="N", help="which course to take from a file of several, counted from 0"
    )
    group.add_argument("--columns", metavar="A,B", help="the coordinate columns, by name or counting from 1")
    group.add_argument("--scale", metavar="K", help="multiply every coordinate by K")
    group.add_argument("--round", action="store_true", help="round fractional coordinates")
    group.add_argument("--reverse", action="store_true", help="drive the course the other way")
    group = parser.add_argument_group("changing a circuit's rules")
    for name, option in _rule_options().items():
        group.add_argument(f"--{name.replace('_', '-')}", **option)


def _rule_options() -> dict[str, dict[str, Any]]:
    """For each of a circuit's rules, the keywords of `add_argument`."""
    if _solvers_is_hidden():
        importlib.import_module("racetrack_env")  # slow, but it says which file of the user's hides ours
    from solvers.circuits.rule_book import DEFAULTS, OPTIONS

    options = dict(OPTIONS)
    for name, option in OPTIONS.items():
        if DEFAULTS.get(name) is False:  # a switch, with --no- to turn off what a set or a file turned on
            options[name] = option | {"action": argparse.BooleanOptionalAction}
    return options


def _solvers_is_hidden() -> bool:
    """Whether `import solvers` would find something other than the package beside this one."""
    spec = importlib.util.find_spec("solvers")
    if spec is None or spec.origin is None:
        return False
    return Path(spec.origin).resolve().parents[1] != Path(__file__).resolve().parents[1]


def course_from(source: str, arguments: argparse.Namespace) -> "Course":
    """Load a course. Each argument of `load_course` after the first is the option of the same name."""
    import inspect

    from racetrack_env import load_course

    options = list(inspect.signature(load_course).parameters)[1:]
    return load_course(source, **{name: getattr(arguments, name) for name in options})
