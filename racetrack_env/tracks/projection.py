"""From longitude and latitude to metres."""

import numpy as np
from numpy.typing import NDArray

from solvers import CourseError

Floats = NDArray[np.float64]

# WGS 84, which GPS, GPX and GeoJSON all use.
_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563
_FARTHEST = 1_000_000


def projected(degrees: Floats) -> Floats:
    """Metres east and north of the first point, on the plane that touches the Earth there.

    Distances are true to 0.02% within 100 km of it, at the poles and across the date line too.
    """
    if not (np.abs(degrees) <= (360, 90)).all():
        raise CourseError("a latitude is past 90 degrees, or a longitude past 360; the two may be the wrong way round")
    longitude, latitude = np.radians(degrees - (degrees[0, 0], 0)).T
    squared_eccentricity = _FLATTENING * (2 - _FLATTENING)
    reach = _RADIUS / np.sqrt(1 - squared_eccentricity * np.sin(latitude) ** 2)
    from_axis, along_axis = reach * np.cos(latitude), reach * (1 - squared_eccentricity) * np.sin(latitude)
    in_space = np.stack((from_axis * np.cos(longitude), from_axis * np.sin(longitude), along_axis), axis=1)
    outward, east, up_the_axis = (in_space - in_space[0]).T
    if (distances := np.sqrt(outward**2 + east**2 + up_the_axis**2)).max() > _FARTHEST:
        raise CourseError(
            f"point {distances.argmax() + 1:,} is {distances.max() / 1000:,.0f} km from the first; "
            f"a flat map holds up to {_FARTHEST // 1000:,} km"
        )
    return np.stack((east, up_the_axis * np.cos(latitude[0]) - outward * np.sin(latitude[0])), axis=1)
