"""The ends of the ranges in pyproject.toml: prints an interpreter's path, or the lowest requirements as constraints."""

import argparse
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
SAY_VERSION = "import ensurepip, sys; sys.version_info.releaselevel == 'final' and print(*sys.version_info[:3])"


def candidates():
    yield Path(sys.executable)
    for folder in os.get_exec_path():
        yield from (path for path in Path(folder).glob("python3.*") if re.fullmatch(r"python3\.\d+", path.name))
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    yield from pyenv.glob("versions/3.*/bin/python3")


def interpreters():
    """Those on the path or in pyenv that the project allows and that can make a virtual environment, oldest first."""
    floor = tuple(map(int, PROJECT["requires-python"].removeprefix(">=").split(".")))
    by_version = {}
    for path in candidates():
        said = subprocess.run([path, "-c", SAY_VERSION], capture_output=True, text=True).stdout
        version = tuple(map(int, said.split()))
        if version >= floor:
            by_version.setdefault(version, path)
    return [by_version[version] for version in sorted(by_version)]


def lowest_requirements():
    for requirements in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for requirement in requirements:
            name, _, floor = requirement.partition(">=")
            if floor:
                yield f"{name.partition('[')[0]}=={floor}"


ANSWERS = {
    "oldest-python": lambda: interpreters()[0],
    "newest-python": lambda: interpreters()[-1],
    "lowest-requirements": lambda: "\n".join(lowest_requirements()),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("question", choices=ANSWERS)
    print(ANSWERS[parser.parse_args().question]())
