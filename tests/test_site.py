"""The site that `make docs` builds: it needs no network, can be searched and raced, and has no broken link."""

import re
from html import unescape
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

import pytest
from playwright.sync_api import expect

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


def search(page, site, query):
    page.goto(f"{(site / 'search.html').as_uri()}?q={quote(query)}")
    return page.locator("ul.search li")


@pytest.mark.parametrize(
    ("query", "best"),
    [
        ("TSPLIB", "docs/files.html#"),
        ("VecNormalize", "docs/models.html#"),
        ("solve", "reference/solvers.html#solvers.solve"),
        ("--legend", "reference/commands.html#cmdoption-racetrack-legend"),
    ],
)
def test_search_works_among_files_and_puts_the_best_passage_first(page, site, query, best):
    first = search(page, site, query).first
    assert query in first.inner_text()
    assert first.locator("a").get_attribute("href").startswith(best)
    first.locator("a").click()
    expect(page.locator(":target")).to_have_count(1)


def test_a_query_stays_text(page, site):
    assert search(page, site, "<b>( [").count() == 0
    assert page.locator("#search-summary").inner_text() == '0 results for "<b>( [".'


def test_a_table_of_sentences_is_stacked_only_on_a_phone(page, site):
    page.goto((site / "docs" / "architecture.html").as_uri())
    cell = page.locator("td", has_text="Ray is not started")
    assert cell.inner_text().startswith("if it is gone")
    assert cell.bounding_box()["width"] > 0.8 * PHONE["width"]
    page.set_viewport_size({"width": 1280, "height": 800})
    assert cell.inner_text().strip().startswith("Ray is not started")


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


def test_the_reference_shows_values_of_options_and_whole_sentences(page, site):
    def text_of(name):
        page.goto((site / "reference" / f"{name}.html").as_uri())
        return page.locator("article").inner_text()

    commands = text_of("commands")
    assert "--time-limit S" in commands
    assert commands.count("--legend ROLES") == 1
    assert 'How the drive stands: "finished"' in text_of("racetrack_env")
    for package in ("solvers", "racetrack_env"):
        assert re.findall(r"Alias for field|<function|numpy\.dtype|docs/\w+\.md", text_of(package)) == []


def test_the_site_does_not_name_the_folder_that_it_was_built_in(site):
    checkout = str(site.parents[1]).encode()
    assert [path for path in site.rglob("*") if path.is_file() and checkout + b"/" in path.read_bytes()] == []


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
