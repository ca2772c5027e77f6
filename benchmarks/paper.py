"""Rerun the paper's experiments, and draw them into docs/images. Needs the `plots` extra, and about ten minutes."""

import functools
import statistics
import time
from pathlib import Path

import numpy as np
from harness import courses, show
from matplotlib.figure import Figure

from solvers import CityCourse, solve
from solvers.budget import DEFAULT_MEMORY_LIMIT
from solvers.paper.dp import candidates, passes_filter
from solvers.paper.solver import FIRST_PASS_SPEED, conjectured_speed, proven_speed

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
COURSES_PER_POINT, SECONDS_PER_COURSE = 5, 10
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#009e73"
METHODS = {
    "DP, proven": ({"method": "dp"}, ORANGE, "s-"),
    "DP, conjecture": ({"method": "dp", "speed_cap": "conjecture"}, ORANGE, "s--"),
    "A*, proven": ({"method": "astar"}, GREEN, "^-"),
    "A*, conjecture": ({"method": "astar", "speed_cap": "conjecture"}, GREEN, "^--"),
    "default, proven": ({}, BLUE, "o-"),
}
SWEEPS = {
    "side of the area, with 10 cities": {side: (10, side) for side in (20, 50, 100, 150, 200)},
    "cities, in 100 x 100": {count: (count, 100) for count in (5, 10, 20, 35, 50)},
}
COUNTEREXAMPLES = [[(8, 3), (8, 7), (3, 8), (0, 6)], ([(4, 2), (9, 4), (9, 9), (0, 9), (0, 0)] * 2)[:-1]]


@functools.cache
def median_time(method, shape):
    """None if the median course runs out of time or memory."""
    times, arguments = [], METHODS[method][0]
    solve([(0, 0), (90, 5), (3, 3)], SECONDS_PER_COURSE, **arguments)
    for cities in courses(COURSES_PER_POINT, *shape):
        started = time.perf_counter()
        solution = solve(cities, SECONDS_PER_COURSE, **arguments)
        elapsed = time.perf_counter() - started
        times.append(
            elapsed if elapsed < SECONDS_PER_COURSE and (solution.optimal or "speed_cap" in arguments) else np.inf
        )
        if 2 * times.count(np.inf) > COURSES_PER_POINT:
            return None
    return statistics.median(times)


def filtered_share(cities, closed):
    cities = np.concatenate((cities, cities[:1])) if closed else cities
    course, start = CityCourse(cities), np.concatenate((cities[0], (0, 0)))
    known = solve(course, method="dp", speed_cap=FIRST_PASS_SPEED, candidate_filter=False).length
    layer = np.concatenate(list(candidates(2, proven_speed(course, course.start, known), DEFAULT_MEMORY_LIMIT)))
    kept = [len(passes_filter(layer + np.array([*city, 0, 0]), start, cities[-1], known)) for city in cities[1:-1]]
    return 1 - statistics.mean(kept) / len(layer)


def new_figure(rows, columns, size):
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns)


def draw_times():
    figure, panels = new_figure(1, 2, (10, 4))
    for panel, (label, shapes) in zip(panels, SWEEPS.items(), strict=True):
        rows = []
        for method, (_, color, style) in METHODS.items():
            times = []
            for shape in shapes.values():
                if (elapsed := median_time(method, shape)) is None:
                    break
                times.append(elapsed)
            panel.plot(list(shapes)[: len(times)], times, style, color=color, label=method)
            rows.append([method, *times])
        panel.set(xlabel=label, ylabel="seconds", yscale="log", ylim=(1e-4, 2 * SECONDS_PER_COURSE))
        show(rows, [label, *shapes])
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    figure.savefig(IMAGES / "paper-times.png", dpi=90)


def draw_filter():
    figure, panels = new_figure(1, 2, (10, 2.8))
    for panel, (label, shapes) in zip(panels, SWEEPS.items(), strict=True):
        rows = []
        for name, closed, style in (("open, speeds up to S/2", False, "o-"), ("closed, speeds up to S/4", True, "s--")):
            samples = (courses(COURSES_PER_POINT, *shape) for shape in shapes.values())
            shares = [100 * statistics.mean(filtered_share(cities, closed) for cities in each) for each in samples]
            panel.plot(list(shapes), shares, style, color=ORANGE if closed else BLUE, label=name)
            rows.append([name, *shares])
        panel.set(xlabel=label, ylabel="candidates removed (%)", ylim=(0, 100))
        show(rows, [label, *shapes])
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.savefig(IMAGES / "paper-filter.png", dpi=90)


def draw_run(panel, cities, solution, title, color=BLUE):
    panel.plot(*solution.trajectory.positions().T, ".-", color=color, linewidth=1, markersize=5)
    panel.plot(*np.transpose(cities), "o", color="black", fillstyle="none", markersize=5)
    panel.set_title(title, fontsize=11)


def draw_slopes():
    figure, panels = new_figure(3, 1, (10, 7))
    for panel, count in zip(panels, (20, 60, 100), strict=True):
        solution = solve(cities := [(7 * i, -i) for i in range(count + 1)])
        x, speed = solution.trajectory.positions()[:, 0], solution.trajectory.velocities()[:, 0].max()
        title = f"n = {count}: {solution.length} moves, top speed {speed}, x from {x.min()} to {x.max()}"
        draw_run(panel, cities, solution, title)
        panel.axvspan(0, 7 * count, color="0.93")
        print(title)
    figure.savefig(IMAGES / "paper-slopes.png", dpi=90)


def draw_counterexamples():
    figure, panels = new_figure(1, 4, (12, 3.4))
    for pair, cities in zip(panels.reshape(2, 2), COUNTEREXAMPLES, strict=True):
        best, capped = solve(cities), solve(cities, method="dp", speed_cap="conjecture")
        speed, cap = np.abs(best.trajectory.velocities()).max(), conjectured_speed(CityCourse(cities))
        draw_run(pair[0], cities, best, f"optimum: {best.length} moves, speed {speed}")
        draw_run(pair[1], cities, capped, f"cities at speed ≤ {cap}: {capped.length} moves", ORANGE)
        for panel in pair:
            for city in set(cities):
                numbers = ", ".join(str(index + 1) for index, other in enumerate(cities) if other == city)
                panel.annotate(numbers, city, (5, 5), textcoords="offset points")
            panel.set(aspect="equal", xlim=(-6, 13), ylim=(-4, 13), xticks=range(0, 13, 4), yticks=range(0, 13, 4))
    figure.savefig(IMAGES / "paper-counterexamples.png", dpi=90)


if __name__ == "__main__":
    for draw in (draw_counterexamples, draw_slopes, draw_filter, draw_times):
        draw()
