"""Where a replay has got to."""

import math

_MOVES_PER_SECOND = (4, 8, 32, 2)  # the usual speed first, and then in the order of the key


class Playback:
    def __init__(self, moves: int) -> None:
        self.moves = moves
        self.moment = 0.0
        self.playing = True
        self._speed_index = 0
        self._is_untouched = True

    @property
    def speed(self) -> float:
        """As a multiple of the usual one."""
        return _MOVES_PER_SECOND[self._speed_index] / _MOVES_PER_SECOND[0]

    def advance(self, seconds: float) -> bool:
        """Return whether it moved."""
        if not self.playing:
            return False
        self.moment = min(self.moves, self.moment + seconds * _MOVES_PER_SECOND[self._speed_index])
        self.playing = self.moment < self.moves
        return True

    def stop_at(self, step: int) -> bool:
        """Pause on this step once it is reached, or go back to it if it has been passed. Return whether it did.

        It does so only once, and never after the player has taken over.
        """
        if not self._is_untouched or self.moment < step:
            return False
        self.seek(step)
        return True

    def toggle(self) -> None:
        """It pauses on a whole move, and from the end plays again from the start."""
        self._is_untouched = False
        self.playing = not self.playing
        self.moment = math.floor(self.moment) if self.moment < self.moves else 0

    def seek(self, step: int) -> None:
        self._is_untouched = False
        self.playing = False
        self.moment = max(0, min(self.moves, step))

    def change_speed(self) -> None:
        self._speed_index = (self._speed_index + 1) % len(_MOVES_PER_SECOND)
