"""The wait for compiling: four commands in turn, which begin with an empty cache and share it."""

import os
import subprocess
import sys
import tempfile

from harness import Effort, seconds, show

COMMANDS = {
    "the first `racetrack solve`": "solve star",
    "then the first circuit": "solve oval",
    "then the first tour": "solve star --closed --any-order",
    "then the first labelled dataset": "dataset {folder}/demos --episodes 1000 --labels",
}


def wait_for(arguments, folder):
    words = [word.format(folder=folder) for word in arguments.split()]
    variables = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"}
    command = [sys.executable, "-m", "racetrack_cli", *words]
    return seconds(subprocess.run, command, env=variables, capture_output=True, check=True)


effort = Effort(__doc__)
with tempfile.TemporaryDirectory() as folder:
    waits = {name: wait_for(arguments, folder) for name, arguments in effort.rows(COMMANDS.items())}
    later = wait_for("solve star", folder)
waits["all four"] = sum(waits.values())
waits["a later `racetrack solve`"] = later
show([[name, wait, wait / later] for name, wait in waits.items()], ["command", "s", "times a later solve"])
