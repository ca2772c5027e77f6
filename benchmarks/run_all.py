"""Run every timing script in turn, and write its tables into docs/performance.md. Use an idle machine, with Linux.

The page says which scripts there are: a script's tables go, in order, between its pairs of comments there. If a script
fails, its tables stay as they were, and the others still run.
"""

import argparse
import contextlib
import importlib.metadata
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
PAGE = FOLDER.parent / "docs" / "performance.md"
SECONDS_IN_ALL = 30 * 60
SECONDS_FOR_ONE = 5 * 60
_SLOT = r"(<!-- {} -->\n).*?(<!-- end -->)"


class ScriptError(Exception):
    pass


def scripts_in(page):
    return list(dict.fromkeys(re.findall(r"<!-- (\w+\.py) -->", page)))


def filled(page, name, texts):
    """The page, with these texts in the slots of this name."""
    slot = re.compile(_SLOT.format(re.escape(name)), re.DOTALL)
    places = len(slot.findall(page))
    if places != len(texts):
        raise ScriptError(f"it printed {len(texts)} tables, and the page has places for {places}")
    remaining = iter(texts)
    return slot.sub(lambda found: f"{found[1]}\n{next(remaining)}\n\n{found[2]}", page)


def tables_of(script, options, seconds):
    command = [sys.executable, str(script), *options]
    if script.name == "frames.py" and "DISPLAY" not in os.environ and shutil.which("xvfb-run"):
        command = ["xvfb-run", "--auto-servernum", *command]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as running:
        try:
            output, _ = running.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            raise ScriptError(f"it was stopped after {seconds:.0f} s") from None
        finally:
            with contextlib.suppress(ProcessLookupError):  # else what it started would slow the next script
                os.killpg(running.pid, signal.SIGTERM)
    if running.returncode:
        raise ScriptError(f"it exited with status {running.returncode}")
    print(output, flush=True)
    return [table.strip() for table in re.findall(r"(?:^\|.*\n)+", output, re.MULTILINE)]


def machine():
    processor = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return (
        f"These figures are from {len(os.sched_getaffinity(0))} cores of "
        f"{processor[1] if processor else platform.machine()}, "
        f"with Python {platform.python_version()} and numba {importlib.metadata.version('numba')}."
    )


def run(scripts, page_path, options=()):
    """Write each script's tables as soon as it ends. Returns why each of the others failed."""
    deadline = time.monotonic() + SECONDS_IN_ALL
    failures = {}
    for script in scripts:
        began = time.monotonic()
        try:
            if began >= deadline:
                raise ScriptError("no time was left for it")
            tables = tables_of(script, options, min(SECONDS_FOR_ONE, deadline - began))
            page = filled(page_path.read_text(encoding="utf-8"), script.name, tables)
            page_path.write_text(filled(page, "machine", [machine()]), encoding="utf-8")
        except ScriptError as error:
            failures[script.name] = str(error)
        print(f"=== {script.name} took {time.monotonic() - began:.0f} s", flush=True)
    return failures


def main():
    known = scripts_in(PAGE.read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scripts", nargs="*", metavar="SCRIPT", help=f"only these, of: {' '.join(known)}")
    parser.add_argument("--quick", metavar="OUT.md", help="only try each script, and write to this copy of the page")
    arguments = parser.parse_args()
    if unknown := set(arguments.scripts) - set(known):
        parser.error(f"the page has no tables from {', '.join(sorted(unknown))}")

    scripts = [FOLDER / name for name in arguments.scripts or known]
    if arguments.quick:
        failures = run(scripts, Path(shutil.copyfile(PAGE, arguments.quick)), ["--quick"])
    else:
        failures = run(scripts, PAGE)
    for name, reason in failures.items():
        print(f"The tables of {name} are unchanged: {reason}.", file=sys.stderr)
    if failures:
        sys.exit(f"To try again: python benchmarks/run_all.py {' '.join(failures)}")


if __name__ == "__main__":
    main()
