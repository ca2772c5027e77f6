"""Getting from a course or a file to the right screen."""

from game.app import App
from game.race import Race
from game.screens.race import RaceScreen
from solvers import Course


def open_course(app: App, course: Course) -> None:
    app.push(RaceScreen(app, Race(course)))
