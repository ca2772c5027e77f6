"""The policies of `racetrack evaluate`, each with the settings that are written after it."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from racetrack_cli.options import POLICY_HELP, name_and_value

if TYPE_CHECKING:
    from racetrack_env.policies.settings import Settings


class _InOrder(argparse.Action):
    """These options mean different things in different places, so they are kept in one list."""

    def __call__(self, _: object, namespace: argparse.Namespace, values: Any, option: str | None = None) -> None:
        namespace.policy_options = [*namespace.policy_options, (self.dest, values)]


def add_policy_options(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(policy_options=[])
    parser.add_argument(
        "--policy", action=_InOrder, default=[], metavar="SPEC", help=f"{POLICY_HELP}; repeat to compare"
    )
    parser.add_argument(
        "--runs",
        action=_InOrder,
        nargs="+",
        default=[],
        metavar=("NAME", "SPEC"),
        help="sum up several training runs of one method: give its name, and then for each run a policy, "
        "or earlier results as FILE.json or FILE.json:POLICY",
    )
    group = parser.add_argument_group(
        "settings of a policy",
        "Each belongs to the --policy or --runs before it. "
        "Settings that come before the first policy, or only after the last, are for every policy.",
    )
    group.add_argument(
        "--env",
        action=_InOrder,
        type=name_and_value,
        default=[],
        metavar="NAME=VALUE",
        help="an argument of the environment that the policy was trained in: observation, lookahead or actions; "
        "with --values also reward, bonus or gamma",
    )
    group.add_argument(
        "--wrapper",
        action=_InOrder,
        default=[],
        metavar="SPEC",
        help="an observation wrapper that the policy was trained under, as module:callable, or none",
    )
    group.add_argument(
        "--statistics",
        action=_InOrder,
        metavar="FILE",
        help="the file from VecNormalize.save that belongs to a model, or none",
    )
    group.add_argument("--frames", action=_InOrder, type=int, metavar="N", help="how many frames a model stacks")
    group.add_argument(
        "--sample", action=_InOrder, nargs=0, help="draw a model's actions as in training, not its most likely ones"
    )


class ListedPolicy(NamedTuple):
    spec: str
    group: str | None
    own: "Settings"
    shared: "Settings"


class Listing(NamedTuple):
    policies: list[ListedPolicy]
    """Those of --policy, and then those of --runs."""
    result_files: list[tuple[str, str]]
    """Members of --runs that were scored earlier, each with its method's name."""
    remarks: list[str]


@dataclass
class _Clause:
    """One --policy or --runs, with the settings after it."""

    specs: list[str]
    group: str | None = None
    options: list[tuple[str, Any]] = field(default_factory=list)

    @property
    def users_own(self) -> list[str]:
        from racetrack_env.policies.built_in import BUILT_IN

        return [spec for spec in self.specs if spec not in BUILT_IN]


def listing_in(arguments: argparse.Namespace) -> Listing:
    result_files: list[tuple[str, str]] = []
    clauses = [_Clause([])]
    for name, value in arguments.policy_options:
        if name == "policy":
            clauses.append(_Clause([value]))
        elif name == "runs":
            clauses.append(_runs_clause(value, result_files))
        else:
            clauses[-1].options.append((name, value))

    remarks = _remarks(clauses)
    for_all = _take_those_for_all(clauses)
    has_several = sum(len(clause.users_own) for clause in clauses) > 1
    policies = []
    for clause in sorted(clauses, key=lambda clause: clause.group is not None):
        if not has_several:
            own = for_all + clause.options
            shared = []
        elif len(clause.users_own) > 1:
            own = []
            shared = for_all + clause.options
        else:
            own = clause.options
            shared = for_all
        own_settings = _settings(own)
        shared_settings = _settings(shared)
        policies += [ListedPolicy(spec, clause.group, own_settings, shared_settings) for spec in clause.specs]
    return Listing(policies, result_files, remarks)


def _runs_clause(words: Sequence[str], result_files: list[tuple[str, str]]) -> _Clause:
    from racetrack_env.evaluation.results_file import names_results
    from solvers import ArgumentError

    method, *members = words
    if not members or method.endswith((".zip", ".json")):
        raise ArgumentError("--runs takes a name and then the runs, as in --runs PPO ppo-0.zip ppo-1.zip")
    result_files += [(member, method) for member in members if names_results(member)]
    return _Clause([member for member in members if not names_results(member)], method)


def _take_those_for_all(clauses: Sequence[_Clause]) -> list[tuple[str, Any]]:
    """Those that follow no policy of the user's, and those at the end if no earlier policy has any."""
    users_own = [clause for clause in clauses if clause.users_own]
    only_the_last_has_any = not any(clause.options for clause in users_own[:-1])
    taken = []
    for clause in clauses:
        if only_the_last_has_any or not clause.users_own:
            taken += clause.options
            clause.options = []
    return taken


def _remarks(clauses: Sequence[_Clause]) -> list[str]:
    """Say which way a setting went, wherever its place could be meant the other way."""
    from racetrack_env.policies.models.files import model_file

    users_own = [clause for clause in clauses if clause.users_own]
    if len(users_own) > 1 and users_own[-1].options and not any(clause.options for clause in users_own[:-1]):
        last = users_own[-1].specs[-1]
        return [f"the settings at the end are for every policy; if they are for {last} alone, put it first"]

    # A model shows what it expects, but a function cannot.
    remarks = []
    earlier = None
    for clause in clauses:
        if earlier and not clause.options:
            for spec in filter(lambda spec: model_file(spec) is None, clause.users_own):
                remarks.append(
                    f"the settings after {earlier.specs[-1]} are not given to {spec}; "
                    "settings for every policy go before the first"
                )
        if clause.users_own and any(name in ("env", "wrapper") for name, _ in clause.options):
            earlier = clause
    return remarks


def _settings(options: Sequence[tuple[str, Any]]) -> "Settings":
    from racetrack_env.policies.settings import stated_settings

    last = dict(options)
    return stated_settings(
        env_arguments=dict(value for name, value in options if name == "env"),
        wrappers=[value for name, value in options if name == "wrapper"],
        statistics=last.get("statistics"),
        frames=last.get("frames"),
        sample="sample" in last,
    )
