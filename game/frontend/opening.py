"""Getting from a course or a file to the right screen. Screens reach each other through here."""

from functools import partial
from pathlib import Path

from game.frontend.app import App
from game.frontend.steering import MOST_PLAYABLE_DIMENSIONS
from game.logic import saves
from game.logic.importing import Import
from game.logic.opponents import MOST_RIVALS
from game.logic.race import PLAYED_ON, Race, new_players
from racetrack_env import Racer, Replay, load_replay
from racetrack_env.files.replays import is_replay_file
from racetrack_env.replay import RIVAL
from solvers import Circuit, CityCourse, Course, RacetrackError


def started(app: App | None = None) -> App:
    """The game, at its first screen."""
    from game.frontend.screens.home import HomeScreen

    app = app or App()
    app.open_file = partial(open_file, app)
    app.push(HomeScreen(app))
    return app


def why_not_playable(course: Course) -> str | None:
    if course.dimension > MOST_PLAYABLE_DIMENSIONS:
        return f"A course in {course.dimension} dimensions cannot be driven here, but its replays can be watched."
    if course.is_over(course.start):
        return "This course is over before the first move: it needs two different cities."
    try:
        course.check_finishable()
    except RacetrackError as error:
        return f"{str(error).capitalize()}."
    return None


def open_course(app: App, course: Course, replacing: bool = False, players: list[Racer] | None = None) -> None:
    if reason := why_not_playable(course):
        app.tell(reason)
        return
    if replacing:
        app.pop()
    path = saves.new_path(saves.REPLAYS, course)
    open_race(app, Race(course, players or new_players(course, app.lineup.players), saves.seed_of(path)), path)


def open_race(app: App, race: Race, path: Path) -> None:
    from game.frontend.screens.race import RaceScreen

    if reason := why_not_playable(race.course):
        app.tell(reason)
    else:
        app.push(RaceScreen(app, race, path, app.lineup))


def play_on(app: App, racer: Racer, step: int) -> None:
    player = racer.copy("You", step)
    player.tags = (player.tags - {RIVAL}) | {PLAYED_ON}
    open_course(app, racer.course, players=[player])


def race_against(app: App, racer: Racer) -> None:
    rival = racer.copy(f"{racer.name.removesuffix(' (replay)')} (replay)")
    usual = [opponent for opponent in app.lineup.opponents if isinstance(opponent, str)][: MOST_RIVALS - 1]
    app.guests = (*(guest for guest in app.guests if isinstance(guest, str)), rival)
    app.lineup = app.lineup._replace(opponents=(rival, *usual))
    open_course(app, racer.course)


def open_replay(app: App, replay: Replay) -> None:
    from game.frontend.screens.watch import WatchScreen

    app.push(WatchScreen(app, replay))


def open_editor(app: App, course: Course, path: Path | None = None) -> None:
    from game.frontend.screens.circuit_editor import CircuitEditor
    from game.frontend.screens.city_editor import CityEditor

    if isinstance(course, Circuit):
        app.push(CircuitEditor.of(app, course, path))
    elif isinstance(course, CityCourse) and course.dimension == 2:
        app.push(CityEditor.of(app, course, path))
    else:
        app.tell("The editor works in two dimensions.")


def open_file(app: App, source: str | Path, to_edit: bool = False) -> None:
    """A file that does not say what it means gets a preview first."""
    from game.frontend.screens.preview import PreviewScreen

    try:
        if not to_edit and is_replay_file(source):
            open_replay(app, load_replay(source))
            return
        imported = Import(source)
    except RacetrackError as error:
        app.tell(str(error))
        return
    course, remarks = imported.as_it_stands
    if imported.needs_a_look:
        app.push(PreviewScreen(app, imported))
        return
    for remark in remarks:
        app.tell(remark if course else f"{source}: {remark}")
    if course and to_edit:
        open_editor(app, course, Path(source))
    elif course:
        open_course(app, course)
