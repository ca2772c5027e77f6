"""score policies against the proven optimum"""

import argparse
import contextlib
import itertools
import sys
import warnings
from typing import TYPE_CHECKING

from racetrack_cli.options import POLICY_HELP, add_memory_limit, add_overwrite, memory_bytes
from racetrack_cli.output import say, show, show_csv, show_json
from racetrack_cli.policy_options import ListedPolicy, add_policy_options, listing_in

if TYPE_CHECKING:
    from racetrack_env.evaluation.results import Evaluation
    from racetrack_env.evaluation.suite import Suite
    from racetrack_env.policies.user_policy import UserPolicy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--suite", default="small", metavar="NAME", help="a suite's name or file, or one course (default: small)"
    )
    add_policy_options(parser)
    parser.add_argument("--ladder", action="store_true", help="also score on the suite's larger sizes")
    parser.add_argument(
        "--repeats",
        type=int,
        metavar="N",
        help="episodes per course (default: the suite's own number, or else 1, or 100 where chance plays a part)",
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="decides slips, start cells and random actions (default: 0)"
    )
    parser.add_argument("--no-regret", action="store_true", help="save time by not working out what each move lost")
    parser.add_argument(
        "--values", action="store_true", help="compare a policy's value estimates with the exact values"
    )
    add_memory_limit(parser, "the megabytes that the solver may use for one course")
    parser.add_argument(
        "--compare",
        action="append",
        default=[],
        metavar="FILE",
        help="also show the results that an earlier --json printed",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON, with every episode")
    form.add_argument("--csv", action="store_true", help="print CSV, one row per episode")
    parser.add_argument("--plot", metavar="OUT", help="draw the comparison to a .png, .svg or .pdf")
    parser.add_argument("--matrix", metavar="OUT", help="write the runs-by-courses scores for rliable, as JSON")
    parser.add_argument("--save-worst", metavar="FOLDER", help="save the worst episodes, each beside the optimal run")
    parser.add_argument(
        "--report", metavar="OUT", help="write a .html page: the table, the plot and the worst episodes"
    )
    parser.add_argument(
        "--worst",
        type=int,
        default=5,
        metavar="N",
        help="how many of each policy's worst episodes to keep (default: 5)",
    )
    add_overwrite(parser)


def run(arguments: argparse.Namespace) -> None:
    from racetrack_env.errors import ScoreWarning
    from racetrack_env.evaluation.results_file import load_results, load_runs
    from solvers import ArgumentError

    evaluations: list[Evaluation] = []
    with contextlib.redirect_stdout(sys.stderr):  # whatever a user's code prints is not a result
        listing = listing_in(arguments)
    if not (listing.policies or listing.result_files or arguments.compare):
        raise ArgumentError(f"give a --policy: {POLICY_HELP}")
    for path in arguments.compare:
        evaluations += load_results(path)
    for member, method in listing.result_files:
        evaluations += load_runs(member, method)
    suites = _suites(arguments, evaluations, bool(listing.policies))
    _check_outputs(arguments)
    say(*(f"racetrack: note: {remark}" for remark in listing.remarks))

    try:
        with contextlib.redirect_stdout(sys.stderr), warnings.catch_warnings():
            warnings.simplefilter("ignore", ScoreWarning)  # they are shown above the scores
            policies = _ready_policies(listing.policies, suites[0])
            for suite, (policy, group) in itertools.product(suites, policies):
                _evaluate(policy, group, suite, arguments, evaluations)
    finally:
        if any(evaluation.episodes for evaluation in evaluations):
            try:  # files first, since a reader that goes away ends the command
                _write_files(evaluations, arguments)
            finally:
                _show(evaluations, arguments)


def _ready_policies(listed: list[ListedPolicy], suite: "Suite") -> "list[tuple[UserPolicy | str, str | None]]":
    """Each with its group. All are loaded and set up first, so that a typo or a question comes before any wait."""
    from racetrack_env.evaluation.running import venue_of
    from racetrack_env.policies.user_policy import as_policy

    policies = [(as_policy(one.spec, one.own, one.shared), one.group) for one in listed]
    for policy, _ in policies[1:]:
        if not isinstance(policy, str):
            policy.driver_at(venue_of(suite))
    return policies


def _suites(arguments: argparse.Namespace, earlier: "list[Evaluation]", will_score: bool) -> "list[Suite]":
    from racetrack_env.evaluation.comparing import bring_together
    from racetrack_env.evaluation.suite import load_suite
    from racetrack_env.evaluation.tasks import TASKS, ladder_above
    from solvers import ArgumentError

    suites = [load_suite(arguments.suite, memory_limit=memory_bytes(arguments))]
    if arguments.ladder and will_score:
        is_bundled = suites[0].training_id is not None
        rungs = ladder_above(suites[0].name) if is_bundled else []
        if not rungs:
            raise ArgumentError(f"--ladder is for the suites {', '.join(filter(ladder_above, TASKS))}")
        suites += map(load_suite, rungs)
    bring_together(earlier, suites if will_score else [])
    return suites


def _check_outputs(arguments: argparse.Namespace) -> None:
    from racetrack_env.evaluation.plots import check_plot
    from racetrack_env.files.storage import check_writable

    if arguments.plot:
        check_plot(arguments.plot, arguments.overwrite)
    if arguments.report:
        from racetrack_env.evaluation.report import check_report

        check_report(arguments.report, arguments.overwrite)
    if arguments.matrix:
        check_writable(arguments.matrix, arguments.overwrite)
    if arguments.save_worst:
        check_writable(f"{arguments.save_worst}/replay.json", overwrite=True)


def _evaluate(
    policy: "str | UserPolicy",
    group: str | None,
    suite: "Suite",
    arguments: argparse.Namespace,
    evaluations: "list[Evaluation]",
) -> None:
    from racetrack_cli.progress import running_total
    from racetrack_env import evaluate

    with running_total("episodes", policy if isinstance(policy, str) else policy.name) as report:

        def progress(evaluation: "Evaluation") -> None:
            if not evaluation.episodes:  # listed now, so that it is reported even after a fault or Ctrl-C
                evaluation.group = group
                evaluations.append(evaluation)
            report(len(evaluation.episodes), evaluation.planned)

        evaluate(
            policy,
            suite,
            repeats=arguments.repeats,
            seed=arguments.seed,
            regret=not arguments.no_regret,
            values=arguments.values,
            memory_limit=memory_bytes(arguments),
            progress=progress,
        )


def _show(evaluations: "list[Evaluation]", arguments: argparse.Namespace) -> None:
    from racetrack_env.evaluation import results, results_file, runs, tables
    from racetrack_env.files.documents import past_the_limits

    if arguments.json or arguments.csv:
        say(*results.caution_lines(evaluations), *results.note_lines(evaluations))
    if arguments.json:
        text = results_file.results_text(evaluations)
        show_json(text)
        if excess := past_the_limits(text):
            say(f"racetrack: note: these results hold {excess}, so --compare cannot read them; try --no-regret")
    elif arguments.csv:
        show_csv(tables.results_csv(evaluations))
    elif runs.is_by_method(evaluations):
        show(*runs.runs_table(runs.grouped(evaluations)).splitlines(), *results.note_lines(evaluations))
        if cut_short := [evaluation for evaluation in evaluations if not evaluation.complete]:
            show("", *results.summary_table(cut_short).splitlines())
    else:
        show(*results.summary_table(evaluations).splitlines())
        for evaluation in evaluations:
            if lines := tables.costliest_moves(evaluation):
                show("", f"Where {evaluation.label} lost most:", *lines)


def _write_files(evaluations: "list[Evaluation]", arguments: argparse.Namespace) -> None:
    from racetrack_env.evaluation import plots, runs
    from racetrack_env.evaluation.worst import save_worst
    from racetrack_env.files.storage import write_file

    worst = max(0, arguments.worst)
    memory_limit = memory_bytes(arguments)
    if arguments.plot:
        say(f"Wrote {plots.plot_results(evaluations, arguments.plot, overwrite=arguments.overwrite)}")
    if arguments.report:
        from racetrack_env.evaluation.report import write_report

        write_report(evaluations, arguments.report, worst, memory_limit, overwrite=arguments.overwrite)
        say(f"Wrote {arguments.report}")
    if arguments.matrix:
        write_file(arguments.matrix, runs.matrices_text(runs.grouped(evaluations)), arguments.overwrite)
        say(f"Wrote {arguments.matrix}")
    for evaluation in evaluations:
        if arguments.save_worst and evaluation.racers:
            for path in save_worst(evaluation, arguments.save_worst, worst, memory_limit):
                say(f"Wrote {path}")
