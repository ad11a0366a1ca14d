"""The report's plan of the site: roofs, gates, antennas, the 60 ft and survey rings, and the lines of each conflict."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, Rect, String
from reportlab.lib.colors import white
from reportlab.pdfbase.pdfmetrics import stringWidth

from analysis.reports.paper import ACCENT, BAD, BOLD, INK, LINE, MUTED, REGULAR, WIDTH_PT, Paper
from analysis.reports.sections.ground import Frame, Name, Picture, draw_layout, draw_picture
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Finding
from analysis.rf.rules.site import ACROSS_FT
from analysis.studies.display.wording import listed
from sites.base.figures import figure

if TYPE_CHECKING:  # a report of a file is written with no database
    from sites.roofs.layout import Layout

HEIGHT_PT = 235
MOST_LINES = 40
MOST_NAMED = 30  # in a panel with more marks, only those that matter are named
_PADDING_PT = 26
_NAME_PT = 7
Point = tuple[float, float]
Runway = tuple[Point, Point]
Box = tuple[float, float, float, float]


class _Panel(NamedTuple):
    left_pt: float
    width_pt: float
    centre_ft: Point
    pt_per_ft: float

    @classmethod
    def showing(cls, points: Sequence[Point], left_pt: float, width_pt: float) -> "_Panel":
        easts, norths = zip(*points, strict=True)
        across_ft, up_ft = (max(max(axis) - min(axis), 2 * ACROSS_FT) for axis in (easts, norths))
        scale = min((width_pt - 2 * _PADDING_PT) / across_ft, (HEIGHT_PT - 2 * _PADDING_PT) / up_ft)
        return cls(left_pt, width_pt, ((min(easts) + max(easts)) / 2, (min(norths) + max(norths)) / 2), scale)

    def place(self, point: Point) -> Point:
        x, y = ((feet - centre) * self.pt_per_ft for feet, centre in zip(point, self.centre_ft, strict=True))
        return self.left_pt + self.width_pt / 2 + x, HEIGHT_PT / 2 + y

    def holds(self, x: float, y: float) -> bool:
        return self.left_pt + 3 < x < self.left_pt + self.width_pt - 3 and 20 < y < HEIGHT_PT - 16


def write_map(
    paper: Paper,
    snapshot: Snapshot,
    conflicts: Sequence[Finding],
    runways: Sequence[Runway],
    layout: "Layout | None" = None,
    picture: Picture | None = None,
) -> None:
    paper.section("Map", room_pt=HEIGHT_PT + 70)
    spots = {station.name: _spot(station) for station in snapshot.stations if station.antenna.located}
    if not spots:
        paper.say("No station has a known position, so there is no map.")
        return
    pairs = dict.fromkeys((source.station, one.victim) for one in conflicts for source in one.sources)
    links = [pair for pair in pairs if set(pair) <= spots.keys()][:MOST_LINES]
    proposed = [station for station in snapshot.stations if station.proposed and station.name in spots]
    involved = {name for pair in pairs for name in pair}
    linked = {name for pair in links for name in pair}
    # Names are placed in this order, as far as there is room.
    stations = sorted(
        (station for station in snapshot.stations if station.name in spots),
        key=lambda station: (not station.proposed, station.name not in linked, station.name not in involved),
    )
    radius_ft = snapshot.criteria.colocation_ft
    near = [(x + way * radius_ft, y + way * radius_ft) for x, y in map(_spot, proposed) for way in (-1, 1)]
    half_pt = WIDTH_PT / 2 - 4
    # A broadcaster's mast may stand miles away, and would shrink the airport to nothing.
    fitted = [one for one in stations if not one.is_broadcaster or one.proposed] or stations
    everything = [*map(_spot, fitted), *near, *(end for runway in runways for end in runway)]
    everything += [(gate.east_ft, gate.north_ft) for gate in layout.gates] if layout else []
    panels = {"The airport": _Panel.showing(everything, 0, half_pt if proposed else WIDTH_PT)}
    if proposed:
        panels["Around the proposal"] = _Panel.showing(near, WIDTH_PT - half_pt, half_pt)
    drawing = Drawing(WIDTH_PT, HEIGHT_PT)
    for title, panel in panels.items():
        box = (panel.left_pt, 0, panel.left_pt + panel.width_pt, HEIGHT_PT)
        frame = Frame(box, panel.place((0, 0)), panel.pt_per_ft)
        if picture:
            draw_picture(drawing, frame, picture)
        places = draw_layout(drawing, frame, layout, filled=not picture) if layout else []
        for runway in runways:
            _draw_line(drawing, panel, *runway, strokeColor=LINE, strokeWidth=3)
        _draw_frame(drawing, panel, title)
        _draw_rings(drawing, panel, proposed, radius_ft)
        for source, victim in links:
            _draw_line(drawing, panel, spots[source], spots[victim], strokeColor=BAD, strokeWidth=0.6)
        taken = _draw_antennas(drawing, panel, stations, involved, paper)
        for name in places:
            _draw_name(drawing, panel, name._replace(text=paper.printable(name.text)), REGULAR, taken)
    paper.add(drawing)
    radii = f"{ACROSS_FT:g} and {figure(radius_ft)} ft"
    rings = f" A diamond is a proposed antenna, with rings at {radii}." if proposed else ""
    lines = " A line runs from a source to the receiver that it is in conflict with." if links else ""
    cut = f" Only the worst {MOST_LINES} lines are drawn." if len(pairs) > MOST_LINES else ""
    rough = " A small dashed circle marks a rough position." if any(one.antenna.rough for one in stations) else ""
    left_out = len(snapshot.stations) - len(spots)
    missing = f" Stations whose position is unknown or withheld are not drawn: {left_out:,}." if left_out else ""
    if off_map := sum(not panels["The airport"].holds(*panels["The airport"].place(spot)) for spot in spots.values()):
        missing += f" Broadcasters beyond the map's edge: {off_map:,}."
    paper.say(
        f"North is up. A square is a station in an open conflict, and a dot any other.{rough}{rings}{lines}{cut} "
        f"Stations at one spot share a mark, and names are given where they fit.{missing}"
        f"{_ground_words(layout, picture)}",
        "small",
    )


def _ground_words(layout: "Layout | None", picture: Picture | None) -> str:
    words = ""
    if layout and (layout.roofs or layout.gates):
        words += " Roofs are outlined in brown and gates are small green dots, as on file when this report was made."
    if layout and layout.credit:
        where = " (openstreetmap.org/copyright)" if "OpenStreetMap" in layout.credit else ""
        words += f" {layout.credit}{where}."
    return words + (f" Picture: {picture.credit}." if picture and picture.credit else "")


def _spot(station: Station) -> Point:
    return station.antenna.east_ft or 0.0, station.antenna.north_ft or 0.0


def _draw_frame(drawing: Any, panel: _Panel, title: str) -> None:
    left = panel.left_pt + 7
    drawing.add(Rect(panel.left_pt, 0, panel.width_pt, HEIGHT_PT, fillColor=None, strokeColor=LINE, strokeWidth=0.6))
    drawing.add(String(left, HEIGHT_PT - 13, title, fontName=BOLD, fontSize=8, fillColor=INK))
    most_ft = 70 / panel.pt_per_ft
    power = 10 ** math.floor(math.log10(most_ft))
    bar_ft = max(step * power for step in (1, 2, 5) if step * power <= most_ft)
    end = left + bar_ft * panel.pt_per_ft
    drawing.add(Line(left, 10, end, 10, strokeColor=INK, strokeWidth=2))
    drawing.add(String(end + 4, 7.5, f"{bar_ft:,} ft", fontName=REGULAR, fontSize=_NAME_PT, fillColor=INK))


def _draw_rings(drawing: Any, panel: _Panel, proposed: Iterable[Station], radius_ft: float) -> None:
    for spot in dict.fromkeys(map(_spot, proposed)):
        for ring_ft, dashes in ((ACROSS_FT, None), (radius_ft, [3, 2])):
            if (radius_pt := ring_ft * panel.pt_per_ft) > 5:
                style = {"strokeColor": ACCENT, "strokeWidth": 0.6, "strokeDashArray": dashes}
                drawing.add(Circle(*panel.place(spot), radius_pt, fillColor=None, **style))


def _draw_line(drawing: Any, panel: _Panel, start: Point, end: Point, **style: Any) -> None:
    inside, other = sorted((panel.place(start), panel.place(end)), key=lambda point: not panel.holds(*point))
    if not panel.holds(*inside):
        return
    # A line that leaves the panel stops at its edge.
    share = 1.0
    for near, far, low, high in zip(
        inside, other, (panel.left_pt, 0), (panel.left_pt + panel.width_pt, HEIGHT_PT), strict=True
    ):
        if not low <= far <= high:
            share = min(share, (min(max(far, low), high) - near) / (far - near))
    tip = (near + share * (far - near) for near, far in zip(inside, other, strict=True))
    drawing.add(Line(*inside, *tip, **style))


def _draw_antennas(
    drawing: Any, panel: _Panel, stations: Sequence[Station], involved: set[str], paper: Paper
) -> list[Box]:
    """Draw the marks and their names. It gives back the room that they take."""
    stacks: dict[Point, list[Station]] = {}
    for station in stations:
        if panel.holds(*(point := panel.place(_spot(station)))):
            stacks.setdefault(point, []).append(station)
    for (x, y), (first, *_) in reversed(stacks.items()):
        edge = {"strokeColor": white, "strokeWidth": 0.4}
        if any(station.antenna.rough for station in stacks[x, y]):
            drawing.add(Circle(x, y, 5.5, fillColor=None, strokeColor=INK, strokeWidth=0.6, strokeDashArray=[1.5, 1.5]))
        if first.proposed:
            drawing.add(Polygon([x - 5, y, x, y + 5, x + 5, y, x, y - 5], fillColor=ACCENT, **edge))
        elif first.name in involved:
            drawing.add(Rect(x - 2.6, y - 2.6, 5.2, 5.2, fillColor=BAD, **edge))
        else:
            drawing.add(Circle(x, y, 2, fillColor=MUTED, **edge))
    taken: list[Box] = [(x - 2, y - 2, x + 2, y + 2) for x, y in stacks]
    for (x, y), stack in stacks.items():
        if len(stacks) > MOST_NAMED and not stack[0].proposed and stack[0].name not in involved:
            continue
        name = paper.printable(listed((station.name for station in stack), most=2))
        _draw_name(drawing, panel, Name(name, x, y, INK), BOLD if stack[0].proposed else REGULAR, taken)
    return taken


def _draw_name(drawing: Any, panel: _Panel, name: Name, font: str, taken: list[Box]) -> None:
    """Put a name on the first free side of its point, if there is one."""
    text, x, y, colour = name
    width = stringWidth(text, font, _NAME_PT)
    for left, base in ((x + 6, y - 2), (x - 6 - width, y - 2), (x - width / 2, y + 6), (x - width / 2, y - 12)):
        box = (left, base - 1, left + width, base + _NAME_PT)
        if panel.holds(*box[:2]) and panel.holds(*box[2:]) and not any(_overlap(box, other) for other in taken):
            drawing.add(String(left, base, text, fontName=font, fontSize=_NAME_PT, fillColor=colour))
            taken.append(box)
            return


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
