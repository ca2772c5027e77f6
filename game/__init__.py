"""The racetrack game: `play` opens it, and `watch` opens it on a replay.

Call them under `if __name__ == "__main__":`, because the solver runs in a second process.

Read `logic` first, which has the rules, state and wording, and then `frontend`, which draws them with pygame.
"""

import contextlib
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from racetrack_env import Replay
from solvers import Course

if TYPE_CHECKING:
    from game.frontend.game import Game
    from game.logic.editing.importing import Import
    from game.logic.rivals.opponents import Lineup

__all__ = ["play", "watch"]


def play(
    course: Course | None = None,
    *,
    players: int = 1,
    opponents: Sequence[str] | None = None,
    env_arguments: dict[str, Any] | None = None,
    gardners_rule: bool = False,
) -> None:
    """Open the game, at the menu or in a race, and return when its window closes.

    Call it under `if __name__ == "__main__":`, because the solver runs in a second process.

    Args:
        course: The course to race. Without one, the game opens at the menu, unless an opponent is a replay:
            then the race is on that replay's course.
        players: 1 to 4 people at one keyboard.
        opponents: Up to six. Each is "rookie", "club", "pro", "optimal", "ghost", a replay file, a race's code, or a
            policy as `evaluate` takes it by name. By default, those chosen last in the game.
        env_arguments: The `observation`, `lookahead` and `actions` that such a policy expects.
        gardners_rule: On circuits, cars move in turn, and no two may stand on one point.

    Raises:
        ArgumentError: If there are too many players or opponents, or an opponent is unknown or of another course; or if
            Gardner's rule is asked for with a course or an opponent that cannot have it.
        FileError: If an opponent's replay cannot be read.
        NoDisplayError: If no window can be opened.
    """
    from game.logic.racing.gardners_race import check_the_rule_can_hold
    from game.logic.rivals.opponents import checked_lineup

    lineup, course = checked_lineup(course, players, opponents or (), env_arguments)
    if gardners_rule:
        check_the_rule_can_hold(course, lineup.opponents)
    with _game_for(lineup, opponents is not None, gardners_rule) as app:
        if course is not None:
            app.open_course(course)
        app.run()


def preview(
    imported: "Import",
    *,
    players: int,
    opponents: Sequence[str] | None,
    env_arguments: dict[str, Any] | None,
    gardners_rule: bool,
) -> None:
    """Open the game as dropping a file on it does. The other arguments are those of `play`."""
    from game.logic.racing.gardners_race import check_the_rule_can_hold
    from game.logic.rivals.opponents import checked_lineup

    lineup, _ = checked_lineup(None, players, opponents or (), env_arguments)
    if gardners_rule:
        check_the_rule_can_hold(None, lineup.opponents)
    with _game_for(lineup, opponents is not None, gardners_rule) as app:
        app.open_preview(imported)
        app.run()


@contextlib.contextmanager
def _game_for(lineup: "Lineup", names_opponents: bool, gardners_rule: bool) -> Iterator["Game"]:
    """The game with this line-up. Unless the caller named opponents, those chosen last stay."""
    from game.frontend.game import Game
    from game.logic.rivals.opponents import REGULARS, Lineup

    with Game() as app:
        app.lineup = lineup if names_opponents else Lineup(lineup.players, app.lineup.opponents)
        app.guests = tuple(opponent for opponent in lineup.opponents if opponent not in REGULARS)
        app.gardners_rule = gardners_rule
        yield app


def watch(replay: Replay) -> None:
    """Open the game's analysis of a replay, and return when its window closes.

    Call it under `if __name__ == "__main__":`, because the solver runs in a second process.

    Args:
        replay: The race to watch, such as `load_replay` returns. Its first racer is the one analysed at first.

    Raises:
        NoDisplayError: If no window can be opened.
    """
    from game.frontend.game import Game

    with Game() as app:
        app.open_replay(replay)
        app.run()
