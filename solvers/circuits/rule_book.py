"""A circuit's rules as one value. Each is declared here, once.

The command's options, the arguments, the stored fields, the wording and the web page's data all follow from this.
It is read to print the command's help, and so imports nothing heavy.
"""

import dataclasses
import inspect
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

from solvers.arguments import brief, number_in, one_of, whole_number_in
from solvers.errors import ArgumentError

CRASH_RULES = ("end", "stop", "restart")
WHERE_IT_COUNTS = ("crossed", "landing")
MAX_LAPS = 1000
NO_LIMIT = "none"
"""For `max_speed`, where None would mean that it stays as it is."""

Function = TypeVar("Function", bound=Callable[..., Any])
Wording = str | Mapping[str, str]
"""A template, for any value but the default; or the words for each choice that needs some."""


class Rule(NamedTuple):
    """What there is to know about a rule, beside its name, type and default, and its effect on a move."""

    checked: Callable[[Any, str], Any]
    """Takes a value and the rule's name. Returns the value in its plain type, or raises `ArgumentError`."""
    option: dict[str, Any]
    """Its option, as arguments for `argparse`."""
    in_brief: Wording = ""
    """Part of a one-line summary."""
    in_full: Wording = ""
    """A sentence, for a reader who does not know the game."""
    first_version: int = 1
    """The lowest version of a course file that can hold any value but the default."""


def _speed_or_none(value: Any, name: str) -> int | None:
    is_unlimited = value is None or (isinstance(value, str) and value == NO_LIMIT)
    return None if is_unlimited else whole_number_in(value, name, 1, 10**6)


def speed(text: str) -> int | str:
    """Reads `--max-speed`. argparse names this function when the text is not one."""
    return text if text == NO_LIMIT else int(text)


def _on_or_off(value: Any, name: str) -> bool:
    if not isinstance(value, Hashable) or value not in (False, True):
        raise ArgumentError(f"{name} must be true or false, not {brief(value)}")
    return bool(value)


def _declared(default: Any, rule: Rule) -> Any:
    return field(default=default, metadata={"rule": rule})


@dataclass(frozen=True)
class CircuitRules:
    """The rules of a circuit that a user can choose. docs/rules.md explains each.

    Files store them in this order, so a new one goes last.
    """

    laps: int = _declared(
        1,
        Rule(
            partial(whole_number_in, lowest=1, highest=MAX_LAPS),
            {"type": int, "metavar": "N", "help": "how many laps"},
        ),
    )
    slip: float = _declared(
        0.0,
        Rule(
            partial(number_in, lowest=0, highest=0.99),
            {"type": float, "metavar": "P", "help": "the probability that an acceleration fails"},
            in_brief="slip {0:g}",
            in_full="With probability {0:g}, an acceleration has no effect.",
        ),
    )
    crash: str = _declared(
        "restart",
        Rule(
            partial(one_of, choices=CRASH_RULES),
            {
                "choices": CRASH_RULES,
                "help": "whether hitting a wall ends the race, stops the car, or restarts the lap",
            },
            in_brief={
                "end": "a crash ends the race",
                "stop": "a crash stops you",
                "restart": "a crash restarts the lap",
            },
        ),
    )
    max_speed: int | None = _declared(
        None,
        Rule(
            _speed_or_none,
            {"type": speed, "metavar": "V", "help": f"clip each axis of the velocity to V; {NO_LIMIT} lifts the limit"},
            in_brief="maximum speed {0}",
            in_full="The velocity on each axis is clipped to between -{0} and {0}.",
        ),
    )
    forward_only: bool = _declared(
        False,
        Rule(
            _on_or_off,
            {"help": "on each axis, the velocity never points away from the finish, as seen from the start"},
            in_brief="forward only",
            in_full="The car can only go forward.",
            first_version=3,
        ),
    )
    keep_moving: bool = _declared(
        False,
        Rule(
            _on_or_off,
            {"help": "a move that would bring a moving car to rest keeps its velocity"},
            in_brief="keep moving",
            in_full="A move that would bring a moving car to rest keeps its velocity instead.",
            first_version=3,
        ),
    )
    walls: str = _declared(
        "crossed",
        Rule(
            partial(one_of, choices=WHERE_IT_COUNTS),
            {"choices": WHERE_IT_COUNTS, "help": "where a wall is a crash: anywhere on a move, or only where it lands"},
            in_brief={"landing": "walls only on landing"},
            in_full={"landing": "A wall is met only if the move ends on it, so the car can jump over walls."},
            first_version=3,
        ),
    )
    finish: str = _declared(
        "crossed",
        Rule(
            partial(one_of, choices=WHERE_IT_COUNTS),
            {"choices": WHERE_IT_COUNTS, "help": "where the finish counts: anywhere on a move, or only where it lands"},
            in_brief={"landing": "finish only on landing"},
            in_full={"landing": "F is met only if the move ends on it."},
            first_version=3,
        ),
    )

    def __post_init__(self) -> None:
        for name, rule in RULES.items():
            object.__setattr__(self, name, rule.checked(getattr(self, name), name))

    @property
    def can_jump(self) -> bool:
        """Whether the car passes over walls, and crashes only by landing on one."""
        return self.walls == "landing"

    @property
    def can_walk(self) -> bool:
        """Whether the car can go exactly where a king can, one step at a time and with a stop at every turn."""
        return not (self.forward_only or self.keep_moving or self.can_jump)

    @property
    def set_name(self) -> str | None:
        """The name of the set that these rules are, whatever the number of laps. None if they are no named set."""
        return next((name for name in RULE_SETS if self.changed(name) == self), None)

    def changed(self, rules: "str | CircuitRules | None" = None, **changes: Any) -> "CircuitRules":
        """A copy with some rules changed.

        Args:
            rules: What to begin from in place of these. A named set decides everything but the number of laps.
            **changes: Single rules, which override that.

        Returns:
            The changed copy.
        """
        if isinstance(rules, CircuitRules):
            return dataclasses.replace(rules, **changes)
        if rules is None:
            return dataclasses.replace(self, **changes)
        named = RULE_SETS[one_of(rules, "rules", RULE_SETS)]
        return named.changed(laps=self.laps).changed(**changes)

    def by_name(self) -> dict[str, Any]:
        """List the rules.

        Returns:
            Every rule's value, by its name.
        """
        return {name: getattr(self, name) for name in RULES}

    def unusual(self) -> dict[str, Any]:
        """List the rules that are not at their defaults.

        Returns:
            Their values, by name.
        """
        return {name: value for name, value in self.by_name().items() if value != DEFAULTS[name]}

    def spelled_out(self) -> dict[str, Any]:
        """List the rules that a file or a `repr` states.

        Returns:
            By name: those of the first version of our files, and later ones that are not at their defaults.
        """
        unusual = self.unusual()
        return {
            name: value for name, value in self.by_name().items() if RULES[name].first_version == 1 or name in unusual
        }

    def in_brief(self) -> list[str]:
        """Word the rules for a one-line summary.

        Returns:
            A phrase for what a crash does, and then one for each other rule that needs it.
        """
        names = ["crash", *(name for name in RULES if name != "crash")]
        phrases = [self._worded(name, RULES[name].in_brief) for name in names]
        return [phrase for phrase in phrases if phrase]

    def in_full(self) -> list[str]:
        """Word the rules for a reader who does not know the game.

        Returns:
            A sentence for each rule that needs one.
        """
        sentences = [self._worded(name, rule.in_full) for name, rule in RULES.items()]
        return [sentence for sentence in sentences if sentence]

    def _worded(self, name: str, wording: Wording) -> str:
        value = getattr(self, name)
        if isinstance(wording, str):
            return "" if value == DEFAULTS[name] else wording.format(value)
        return wording.get(value, "")


RULES: dict[str, Rule] = {declared.name: declared.metadata["rule"] for declared in dataclasses.fields(CircuitRules)}
DEFAULTS: dict[str, Any] = {declared.name: declared.default for declared in dataclasses.fields(CircuitRules)}

# docs/rules.md gives the source of each, and where it departs from that.
RULE_SETS = {
    "default": CircuitRules(),
    "sutton-barto": CircuitRules(forward_only=True, keep_moving=True, max_speed=4, slip=0.1, crash="restart"),
    "barto-bradtke-singh": CircuitRules(slip=0.1, crash="restart"),
    "lor-tracks": CircuitRules(max_speed=5, slip=0.2, crash="stop"),
}

OPTIONS: dict[str, dict[str, Any]] = {
    "rules": {"choices": tuple(RULE_SETS), "help": "a named set of rules, which the other options override"},
    **{name: rule.option for name, rule in RULES.items()},
}
"""Every argument that changes the rules, with its option."""


def given_changes(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Of keyword arguments that should all be rules, those that are not None."""
    for name in changes:
        if name not in OPTIONS:
            raise TypeError(f"got an unexpected keyword argument {name!r}")
    return {name: value for name, value in changes.items() if value is not None}


def takes_rules(defaults: Mapping[str, Any]) -> Callable[[Function], Function]:
    """A decorator that lists the rules in a signature, in place of its `**changes`. A missing default is None."""

    def with_rules_listed(function: Function) -> Function:
        signature = inspect.signature(function)
        *others, _changes = signature.parameters.values()
        rules = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=defaults.get(name)) for name in OPTIONS
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[*others, *rules])
        return function

    return with_rules_listed
