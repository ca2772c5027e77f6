"""From a checkout to the site."""

import shutil
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from racetrack_cli.main import main as racetrack
from tools.manual.pages import RACE_PAGE, copy_pages
from tools.manual.reference import write_reference


def build_site(root: Path, site: Path) -> bool:
    """Replace the folder `site`, and return whether all went well."""
    shutil.rmtree(site, ignore_errors=True)
    site.mkdir(parents=True)
    challenge = ["replay", "grand-tour", "--challenge", "Greedy", "--export", str(site / RACE_PAGE)]
    has_a_race = racetrack(challenge) == 0
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder)
        copy_pages(root, source, reference=write_reference(source))
        return run_sphinx(source, site) and has_a_race


def run_sphinx(source: Path, site: Path) -> bool:
    """It fails on a broken link or anchor, a missing picture, and a page that the navigation leaves out."""
    settings = ["--conf-dir", str(Path(__file__).parent), "--doctree-dir", str(source / ".doctrees")]
    return build_main(["--quiet", "--fail-on-warning", *settings, str(source), str(site)]) == 0
