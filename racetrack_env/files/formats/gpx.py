"""GPS recordings and routes. Other XML is named, and refused."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from racetrack_env.errors import FileError
from racetrack_env.files.content import Content
from racetrack_env.files.formats.points import Points, chosen_line, position_row
from racetrack_env.files.options import Found, Options

MOST_TAGS = 2_000_000
_ROOT = re.compile(
    r"\s*(?:<\?[^>]*>\s*|<!--.*?-->\s*|<!DOCTYPE[^>\[]*(?:\[.*?\])?\s*>\s*){0,20}+<(?:\w+:)?([A-Za-z]\w*)[\s>/]",
    re.DOTALL,
)
_OTHER_XML = {
    "kml": "this is a KML map; save the line as GPX or GeoJSON",
    "svg": "this is an SVG drawing; export it as a PNG",
    "osm": "this is OpenStreetMap data; export the circuit's ways as GeoJSON or GPX",
    "html": "this is a web page; download the raw file and not the page that shows it",
}


def read(content: Content, options: Options) -> Found | None:
    if not (root := _ROOT.match(content.text[:20_000])):
        return None
    if root[1].lower() != "gpx":
        raise FileError(_OTHER_XML.get(root[1].lower(), "this is XML, but not GPX; save it as GPX, GeoJSON or CSV"))
    if content.text.count("<") > MOST_TAGS:
        raise FileError(f"the file has {content.text.count('<'):,} XML tags; the limit is {MOST_TAGS:,}")
    try:
        gpx = ElementTree.fromstring(content.text.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise FileError("the file has a DOCTYPE, which GPX does not use and we do not read; remove it") from None
    except ParseError as error:
        raise FileError(
            f"not valid XML: {str(error).partition(':')[0]}", None, error.position[0], error.position[1] + 1
        ) from None
    for part, point in (("trk", "trkpt"), ("rte", "rtept"), ("gpx", "wpt")):
        if lines := [line for element in _named(gpx, part) if (line := _points(element, point)).rows]:
            return chosen_line(lines, options)
    raise FileError("this GPX file has no track, route or waypoint")


def _named(element: Element, tag: str) -> Iterator[Element]:
    """In any version's namespace."""
    return (found for found in element.iter() if found.tag.rpartition("}")[2] == tag)


def _points(element: Element, tag: str) -> Points:
    rows = [position_row(point.get("lon", ""), point.get("lat", "")) for point in _named(element, tag)]
    return Points(rows, (element.findtext("{*}name") or "").strip(), in_degrees=True)
