"""What pip knows of this project.

No message may tell a user to install it by name. It is not published, and `racetrack` is someone else's package.
"""

import contextlib
import importlib.metadata
import re

DISTRIBUTION = "racetrack-env"


def installed_version() -> str | None:
    """None where the source runs without being installed, or from an install under the earlier name."""
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        return importlib.metadata.version(DISTRIBUTION)
    return None


def how_to_install(extra: str) -> str:
    """The commands that add an extra. The second serves those who installed from a wheel or a URL."""
    in_a_clone = f'run pip install ".[{extra}]" in a clone'
    requirements = " ".join(f'"{requirement}"' for requirement in _requirements_of(extra))
    return f"{in_a_clone}, or pip install {requirements} anywhere" if requirements else in_a_clone


def _requirements_of(extra: str) -> list[str]:
    if installed_version() is None:
        return []
    requirements = []
    for line in importlib.metadata.requires(DISTRIBUTION) or ():
        requirement, _, condition = line.partition(";")
        if re.search(f"extra == ['\"]{extra}['\"]", condition):
            requirements.append(requirement.strip())
    return requirements
