"""Colours. Those that carry meaning come from Okabe and Ito's palette for colour-blind readers."""

Color = tuple[int, int, int]

PAPER: Color = (253, 251, 245)
GRID: Color = (221, 231, 239)
GRID_MAJOR: Color = (195, 213, 229)
INK: Color = (38, 42, 52)
SOFT_INK: Color = (100, 106, 118)
FAINT_INK: Color = (172, 177, 186)
PANEL: Color = (242, 238, 228)
WHITE: Color = (255, 255, 255)

BLUE: Color = (0, 114, 178)
VERMILION: Color = (213, 94, 0)
GREEN: Color = (0, 158, 115)
PURPLE: Color = (176, 82, 150)
AMBER: Color = (230, 159, 0)
SKY: Color = (86, 180, 233)
YELLOW: Color = (240, 228, 66)

_SPARE_COLORS = ((136, 34, 85), (153, 153, 51), (51, 34, 136))
_RACERS = (BLUE, VERMILION, GREEN, PURPLE, AMBER, SKY, SOFT_INK, *_SPARE_COLORS)
YOUR_COLOR = BLUE
_PLAYERS = (YOUR_COLOR, *_SPARE_COLORS)

SOLVER_COLOR = INK
"""Also that of a best line."""
RIVAL_COLORS = {
    "Optimal": SOLVER_COLOR,
    "Solver": SOLVER_COLOR,
    "Rookie": GREEN,
    "Club": PURPLE,
    "Pro": VERMILION,
    "Your best": (150, 156, 168),
}
GUEST_COLORS = (SKY, *reversed(_SPARE_COLORS), PURPLE, AMBER, GREEN)


def player_color(index: int) -> Color:
    """None of them is a regular rival's."""
    return _PLAYERS[index % len(_PLAYERS)]


def racer_color(index: int) -> Color:
    return _RACERS[index % len(_RACERS)]


def faded(color: Color, share: float, toward: Color = PAPER) -> Color:
    """The colour that is this share of the way to another."""
    red, green, blue = (round(start + (end - start) * share) for start, end in zip(color, toward, strict=True))
    return red, green, blue
