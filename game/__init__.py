"""The racetrack game. Call these under `if __name__ == "__main__":`, because the solver runs in a second process."""

from collections.abc import Sequence
from typing import Any

from racetrack_env import Replay
from solvers import Course

__all__ = ["play", "watch"]


def play(
    course: Course | None = None,
    *,
    players: int = 1,
    opponents: Sequence[str] | None = None,
    env_arguments: dict[str, Any] | None = None,
) -> None:
    """Open the game: at the menu, or racing `course`.

    Args:
        players: 1 to 4 people at one keyboard.
        opponents: Each is "rookie", "club", "pro", "ghost", a replay file, or a policy as `evaluate` takes it by name.
            By default, those chosen last in the game.
        env_arguments: The `observation`, `lookahead` and `actions` that such a policy expects.
    """
    from game.frontend.game import Game
    from game.logic.opponents import REGULARS, Lineup, checked_lineup

    lineup, course = checked_lineup(course, players, opponents or (), env_arguments)
    with Game() as app:
        app.lineup = lineup if opponents is not None else Lineup(players, app.lineup.opponents)
        app.guests = tuple(one for one in lineup.opponents if one not in REGULARS)
        if course is not None:
            app.open_course(course)
        app.run()


def watch(replay: Replay) -> None:
    """Open the game on a replay."""
    from game.frontend.game import Game

    with Game() as app:
        app.open_replay(replay)
        app.run()
