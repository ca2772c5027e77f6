"""Points in order, as any format finds them, and the course that they make."""

from collections.abc import Sequence
from dataclasses import dataclass

from racetrack_env.files.formats.numbers import Row, checked_scale, coordinates
from racetrack_env.files.formats.tours import read_tour
from racetrack_env.files.options import Options
from racetrack_env.files.storage import errors_naming, read_text
from solvers import CityCourse


@dataclass(frozen=True)
class Points:
    """As the file spells them, before scaling and ordering."""

    rows: Sequence[Row]
    name: str = ""
    node_numbers: list[str] | None = None
    closed: bool = False

    def course(self, options: Options, name: str) -> CityCourse:
        options.allow_only("a list of cities", "closed", "tour", "index", "columns", "scale", kind="cities")
        cities = coordinates(self.rows, checked_scale(options.scale), options.round)
        if options.tour is not None:
            with errors_naming(options.tour):
                numbers = self.node_numbers or [str(number + 1) for number in range(len(cities))]
                cities = [cities[city] for city in read_tour(read_text(options.tour), numbers)]
        course = CityCourse(cities, self.name or name)
        return course.closed() if options.closed or self.closed or options.tour is not None else course
