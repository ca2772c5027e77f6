"""The likeliest meaning of marks that do not explain themselves. A guess is only ever shown, never used unasked."""

import numpy as np
from numpy.typing import NDArray

from racetrack_env.tracks.legends import START_AND_FINISH, Legend
from solvers.circuits.grid import FINISH, ROAD, ROAD_CODE, START, WALL, WALL_CODE
from solvers.circuits.road import UNREACHABLE, Road

Cells = NDArray[np.uint8]
"""Rows from the top, of indices into a list of marks."""
Mask = NDArray[np.bool_]

_WHOLE_BORDER, _MOST_FOR_A_LINE = 0.9, 0.15


def likeliest_legend(cells: Cells, marks: tuple[str, ...], known: Legend) -> Legend:
    """A role for every mark. `known` holds the roles that are settled."""
    legend = {mark: known[mark] for mark in marks if mark in known}
    counts = np.bincount(cells.ravel(), minlength=len(marks))
    unknown = [index for index in np.argsort(-counts, kind="stable").tolist() if marks[index] not in legend]
    taken = set("".join(legend.values()).replace(START_AND_FINISH, START + FINISH))
    line_roles = [role for role in (START, FINISH) if role not in taken]
    area_roles = [role for role in (ROAD, WALL) if role not in taken][: len(unknown)]
    too_few = len(unknown) < len(area_roles) + len(line_roles)
    if too_few and len(area_roles) == 2 and counts[unknown[1]] < _MOST_FOR_A_LINE * cells.size:
        area_roles = [ROAD]  # an open field

    areas, rest = unknown[: len(area_roles)], unknown[len(area_roles) :]
    lines = rest[max(0, len(rest) - len(line_roles)) :]
    if len(areas) == 2:
        settled = [marks.index(mark) for mark, role in legend.items() if role not in (WALL, ROAD)]
        on_a_line = np.isin(cells, lines + settled)
        areas.sort(key=lambda index: _road_evidence(cells, index, sum(areas) - index, on_a_line), reverse=True)
    legend |= {marks[index]: role for index, role in zip(areas, area_roles, strict=True)}
    legend |= {marks[index]: ROAD for index in rest}
    if len(lines) == 1 and len(line_roles) == 2:
        return legend | {marks[lines[0]]: START_AND_FINISH}
    lines.sort(key=lambda index: _from_bottom_left(cells == index))
    return legend | {marks[index]: role for index, role in zip(lines, line_roles, strict=False)}


def clear_road(cells: Cells, one: int, other: int, on_a_line: Mask) -> int | None:
    """Which of two marks is the road and not the wall, if the evidence leaves no doubt."""
    for road, wall in ((one, other), (other, one)):
        ours, theirs = _road_evidence(cells, road, wall, on_a_line), _road_evidence(cells, wall, road, on_a_line)
        if ours[:2] > theirs[:2] or (ours[:2] == theirs[:2] and ours[2] >= 2 * theirs[2]):
            return road
    return None


def contact(one: Mask, other: Mask) -> int:
    """The length of their common border."""
    beside = (one[:, 1:] & other[:, :-1]) | (one[:, :-1] & other[:, 1:])
    above = (one[1:] & other[:-1]) | (one[:-1] & other[1:])
    return int(beside.sum() + above.sum())


def border_share(mask: Mask) -> float:
    return float(np.concatenate((mask[0], mask[-1], mask[1:-1, 0], mask[1:-1, -1])).mean())


def _road_evidence(cells: Cells, road: int, wall: int, on_a_line: Mask) -> tuple[bool, bool, int]:
    """The strongest first: it joins the lines, it does not frame the grid, and the lines lie across it."""
    is_road = cells == road
    return _joins(cells != wall, on_a_line), border_share(is_road) < _WHOLE_BORDER, contact(is_road, on_a_line)


def _joins(passable: Mask, wanted: Mask) -> bool:
    road = Road(np.pad(np.where(passable, ROAD_CODE, WALL_CODE).astype(np.int8), 1, constant_values=WALL_CODE))
    places = np.flatnonzero(wanted[passable])
    return bool((road.steps_from(np.isin(np.arange(road.size), places[:1]))[places] < UNREACHABLE).all())


def _from_bottom_left(mask: Mask) -> tuple[int, float]:
    """The textbook's tracks, and most that follow them, start at the bottom."""
    rows, columns = np.nonzero(mask)
    return -round(float(rows.mean())), float(columns.mean())
