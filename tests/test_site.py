"""The site that `make docs` builds: it needs no network, can be searched and raced, and has no broken link."""

import re
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

import game
import racetrack_env
import solvers
from racetrack_cli.main import COMMANDS
from tests.racetrack_env.web.conftest import browser  # noqa: F401 - a fixture

pytestmark = pytest.mark.slow
PHONE = {"width": 390, "height": 750}
README = "# Front\n\n## Manual\n\n### For all\n\n| page |\n| --- |\n| [One](docs/one.md) |\n"


@pytest.fixture
def site():
    folder = Path(__file__).parents[1] / "build" / "site"
    if not (folder / "index.html").exists():
        pytest.skip("needs the site from `make docs`")
    return folder


@pytest.fixture
def page(browser, site):  # noqa: F811
    """On a phone with no network. An error, or a request for anything but a file of the site, fails the test."""
    faults = []
    with browser.new_context(viewport=PHONE, offline=True, reduced_motion="reduce") as context:
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(site.as_uri()) or faults.append(request.url))
        yield page
    assert faults == []


def pages_of(site):
    return [path for path in sorted(site.rglob("*.html")) if "_downloads" not in path.parts]


def test_every_page_loads_with_no_network_and_fits_a_phone(page, site):
    for path in pages_of(site):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], path.name


def test_search_works_among_files(page, site):
    page.goto(f"{(site / 'search.html').as_uri()}?q=TSPLIB")
    page.locator("ul.search a[href^='docs/files.html']").first.click()
    assert page.locator("article h1").inner_text().startswith("Files")


def test_the_race_on_the_front_page_can_be_driven(page, site):
    page.goto((site / "index.html").as_uri())
    race = page.frame_locator("iframe.race")
    race.get_by_role("button", name="Race", exact=True).click()
    before = race.locator("aside").inner_text()
    race.locator("#pad button").first.click()
    race.locator("#undo:enabled").wait_for()
    assert race.locator("aside").inner_text() != before


def test_every_link_of_the_built_site_leads_somewhere(site):
    texts = {path: path.read_text(encoding="utf-8") for path in pages_of(site)}
    for path, text in texts.items():
        for address in re.findall(r'<(?:a|img|link|script|iframe)\b[^>]* (?:href|src)="([^"]*)"', text):
            link = urlsplit(unescape(address))
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_file(), (path.name, address)
                assert not link.fragment or f'id="{link.fragment}"' in texts[target], (path.name, address)


def test_the_reference_has_every_public_name_and_command_and_not_the_inner_batch(site):
    for package in (solvers, racetrack_env, game):
        text = (site / "reference" / f"{package.__name__}.html").read_text(encoding="utf-8")
        assert [name for name in package.__all__ if f'id="{package.__name__}.{name}"' not in text] == []
        assert "RaceBatch" not in text
    text = (site / "reference" / "commands.html").read_text(encoding="utf-8")
    assert [module for module in COMMANDS if f'id="{module.__name__.rpartition(".")[2]}"' not in text] == []


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("[sound](one.md#one), [too](../README.md#manual), [and this](../example.py)", None),
        ("[page](absent.md)", "absent"),
        ("[anchor](../README.md#absent)", "absent"),
        ("[own anchor](#absent)", "absent"),
        ("[source](../absent.py)", "absent.py"),
        ("![picture](images/absent.png)", "absent.png"),
    ],
)
@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning", "ignore::DeprecationWarning")  # among Sphinx's parts
def test_a_broken_link_fails_the_build(text, fault, tmp_path, capsys):
    pytest.importorskip("myst_parser", reason="needs the docs extra")
    from tools.manual.building import run_sphinx
    from tools.manual.pages import copy_pages

    root = tmp_path / "project"
    (root / "docs").mkdir(parents=True)
    (root / "README.md").write_text(README)
    (root / "example.py").write_text("print(1)\n")
    (root / "docs" / "one.md").write_text(f"# One\n\n{text}\n")
    copy_pages(root, tmp_path / "source")
    assert run_sphinx(tmp_path / "source", tmp_path / "site") == (fault is None)
    assert fault is None or fault in capsys.readouterr().err
