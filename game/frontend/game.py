"""The whole game: the app, and the way to each of its screens."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from game.frontend.app import App, Screen
from game.frontend.dialogs import HelpDialog, Question, Reply
from game.frontend.navigation import Destination
from game.frontend.screens.browser import CourseBrowser, ReplayBrowser
from game.frontend.screens.campaign import CampaignScreen
from game.frontend.screens.circuit_editor import CircuitEditor
from game.frontend.screens.city_editor import CityEditor
from game.frontend.screens.daily import DailyScreen
from game.frontend.screens.drill import DrillScreen
from game.frontend.screens.editor import Editor
from game.frontend.screens.home import HomeScreen
from game.frontend.screens.preview import PreviewScreen
from game.frontend.screens.race import RaceScreen
from game.frontend.screens.seeds import SeedScreen
from game.frontend.screens.tutorial import TutorialScreen
from game.frontend.screens.watch import WatchScreen
from game.logic.coaching.drills import RatedPuzzles, Retries
from game.logic.editing.circuit_editing import CircuitEditing
from game.logic.editing.city_editing import CityEditing
from game.logic.editing.draft_files import draft_in
from game.logic.editing.drafts import CircuitDraft, CityDraft
from game.logic.editing.importing import Import
from game.logic.progress import fair_play, saves
from game.logic.progress.daily import awaits_first_attempt
from game.logic.racing.gardners_race import allows_the_rule, can_give_way, new_gardners_race
from game.logic.racing.race import Race, new_players, race_played_on, why_not_playable
from game.logic.rivals.opponents import Lineup, as_rival, name_of
from game.logic.rivals.solver_process import SolverProcess
from game.logic.wording import GARDNERS_RULE, without_folders
from racetrack_env import Racer, Replay, load_replay
from racetrack_env.drawing.quiet_pygame import pygame
from racetrack_env.files.codes import replay_from_code
from racetrack_env.files.replays import is_replay_file
from racetrack_env.kinds.registry import kind_of
from racetrack_env.text import counted
from solvers import Course, RacetrackError

_SCREENS: dict[Destination, Callable[[App], Screen]] = {
    Destination.TUTORIAL: TutorialScreen,
    Destination.CAMPAIGN: CampaignScreen,
    Destination.DAILY: DailyScreen,
    Destination.PUZZLES: lambda app: DrillScreen(app, RatedPuzzles(app.solver, app.records)),
    Destination.RANDOM_COURSES: SeedScreen,
    Destination.SAVED_COURSES: CourseBrowser,
    Destination.REPLAYS: ReplayBrowser,
}
# By the name of their kind of course. A kind need not have one.
_EDITORS: dict[str, type[Editor[Any]]] = {"cities": CityEditor, "circuit": CircuitEditor, "tour": CityEditor}


class Game(App):
    def __init__(self, size: tuple[int, int] | None = None, solver: SolverProcess | None = None) -> None:
        super().__init__(size, solver)
        self.push(HomeScreen(self))

    def go_to(self, destination: Destination, replacing: bool = False) -> None:
        screen = _SCREENS[destination](self)
        if replacing:
            self.replace(screen)
        else:
            self.push(screen)

    def open_course(self, course: Course, replacing: bool = False, players: list[Racer] | None = None) -> None:
        if reason := why_not_playable(course):
            self.tell(reason)
            return
        if replacing:
            self.screens.pop().leave()  # which saves it, before the new race takes a name
        path = saves.new_path(saves.REPLAYS, course)
        is_the_days_result = awaits_first_attempt(self.records, course)
        players = players or new_players(course, 1 if is_the_days_result else self.lineup.players)
        race = Race(course, players, saves.seed_of(path))
        if self.gardners_rule and allows_the_rule(course) and not is_the_days_result:
            race = self._under_gardners_rule(race)
        self.open_race(race, path)

    def _under_gardners_rule(self, race: Race) -> Race:
        """The same new race under the rule, or as it is if the rule would have nobody to apply to."""
        opponents = self.lineup.opponents
        in_turns = new_gardners_race(race.course, race.players, opponents, race.seed)
        if in_turns is None:
            self.tell(
                f"{GARDNERS_RULE} needs a second player, or Rookie, Club, Pro or Optimal. This race is without it."
            )
            return race
        if left_out := [name_of(opponent) for opponent in opponents if not can_give_way(opponent)]:
            self.tell(f"Left out, since they cannot give way under {GARDNERS_RULE}: {', '.join(left_out)}.")
        return in_turns

    def open_race(self, race: Race, path: Path) -> None:
        if reason := why_not_playable(race.course):
            self.tell(reason)
        else:
            self.push(RaceScreen(self, race, path, self.lineup))

    def race_against(self, racer: Racer) -> None:
        rival = as_rival(racer)
        policies = [guest for guest in self.guests if isinstance(guest, str)]
        self.guests = (*policies, rival)
        self.lineup = self.lineup.against(rival)
        self.gardners_rule = False  # under which a recorded drive cannot race
        self.open_course(racer.course)

    def open_replay(self, replay: Replay) -> None:
        self._show_solution(replay.course, lambda: WatchScreen(self, replay))

    def play_on(self, replay: Replay, racer: Racer, step: int) -> None:
        path = saves.new_path(saves.REPLAYS, replay.course)
        race = race_played_on(replay, racer, step, saves.seed_of(path))
        self.push(RaceScreen(self, race, path, Lineup()))

    def retry_mistakes(self, racer: Racer, steps: list[int]) -> None:
        self.push(DrillScreen(self, Retries(self.solver, racer, steps)))

    def open_pasted_code(self) -> None:
        try:
            replay = replay_from_code(pygame.scrap.get_text())
        except (RacetrackError, pygame.error, UnicodeError) as error:
            self.tell(f"Nothing to race on the clipboard: {error}")
            return
        if not replay.racers:
            self.open_course(replay.course)
            return
        (friend,) = replay.racers
        answers = {
            "Race it": Reply(partial(self.race_against, friend), "Drive this course, against their ghost."),
            "Analyse": Reply(partial(self.open_replay, replay), "Watch their drive, and see where it lost time."),
        }
        rule = "" if friend.turn is None else f", under {GARDNERS_RULE}"
        words = f"A drive of {counted(friend.moves, 'move')} on {friend.course.name[:60] or 'a course'}{rule}."
        self.push(Question(self, words, answers))

    def open_help(self) -> None:
        if not isinstance(self.screen, HelpDialog):
            self.push(HelpDialog(self))

    def open_file(self, source: str | Path, to_edit: bool = False) -> None:
        """A file that does not say what it means gets a preview first."""
        try:
            if not to_edit and is_replay_file(source):
                self.open_replay(load_replay(source))
                return
            if draft := draft_in(source):
                self.push(_editor_of(self, draft, Path(source)))
                return
            imported = Import(source)
        except RacetrackError as error:
            self.tell(without_folders(error))
            return
        if imported.needs_a_look:
            self.open_preview(imported)
            return
        course, remarks = imported.as_it_stands
        for remark in remarks:
            self.tell(remark if course else f"{Path(source).name}: {remark}")
        if course and to_edit:
            self.open_editor(course, Path(source))
        elif course:
            self.open_course(course)

    def open_preview(self, imported: Import) -> None:
        self.push(PreviewScreen(self, imported))

    def open_editor(self, course: Course | None = None, path: Path | None = None) -> None:
        if course is None:
            answers = {
                editor.subject: Reply(partial(self._open_blank, editor), editor.about) for editor in _EDITORS.values()
            }
            self.push(Question(self, "What would you like to draw?", answers))
        elif self.can_edit(course):
            self._show_solution(course, partial(_EDITORS[kind_of(course).name].of, self, course, path))
        else:
            self.tell("The editor works on cities and circuits, in two dimensions.")

    def can_edit(self, course: Course) -> bool:
        return course.dimension == 2 and kind_of(course).name in _EDITORS

    def _show_solution(self, course: Course, make_screen: Callable[[], Screen]) -> None:
        """Open a screen that shows how to drive a course. Ask first, if that would make a medal hollow."""

        def show() -> None:
            fair_play.note_solution_seen(self.records, course)
            self.push(make_screen())

        warning = fair_play.what_would_be_spoiled(self.records, course)
        if warning and self.records.preferences.warns_before_help:
            answers = {"Show it anyway": Reply(show, "You can still finish the race, for a hollow medal.")}
            self.push(Question(self, warning, answers))
        else:
            show()

    def _open_blank(self, editor: type[Editor[Any]]) -> None:
        self.push(editor.of(self, None, None))


def _editor_of(app: App, draft: CityDraft | CircuitDraft, path: Path) -> Screen:
    if isinstance(draft, CityDraft):
        return CityEditor(app, CityEditing(draft, path, app.solver))
    return CircuitEditor(app, CircuitEditing(draft, path, app.solver))
