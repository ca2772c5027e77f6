"""The racetrack game. Call these under `if __name__ == "__main__":`, because the solver runs in a second process."""

from racetrack_env import Replay
from solvers import Course

__all__ = ["play", "watch"]


def play(course: Course | None = None) -> None:
    """Open the game: at the menu, or racing `course`."""
    from game.app import App
    from game.screens.home import HomeScreen
    from game.screens.opening import open_course

    with App() as app:
        app.push(HomeScreen(app))
        if course is not None:
            open_course(app, course)
        app.run()


def watch(replay: Replay) -> None:
    """Open the game on a replay."""
    from game.app import App
    from game.screens.home import HomeScreen
    from game.screens.watch import WatchScreen

    with App() as app:
        app.push(HomeScreen(app))
        app.push(WatchScreen(app, replay))
        app.run()
