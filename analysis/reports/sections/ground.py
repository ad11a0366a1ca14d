"""What lies under the antennas on the report's map: the airport's picture, its roofs and its gates."""

from collections.abc import Iterator
from io import BytesIO
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import shapely
from PIL import Image as Pillow
from reportlab.graphics.shapes import FILL_EVEN_ODD, Circle, Image, Path
from reportlab.lib.colors import HexColor

if TYPE_CHECKING:  # a report of a file is written with no database
    from sites.roofs.layout import Layout

ROOF, ROOF_EDGE, ROOF_NAME, GATE = (HexColor(shade) for shade in ("#e9e1d2", "#8a7a5c", "#4d4028", "#2f6f73"))
_PX_PER_PT = 2
_LEAST_NAMED_ROOF_PT = 12
_GATE_NAMES_FROM_PT_PER_FT = 0.06


class Picture(NamedTuple):
    """A picture whose pixel (x, y) lies at corner + step·(x − iy), as feet east + i·north."""

    content: bytes
    corner: complex
    step: complex
    opacity: float
    credit: str


class Frame(NamedTuple):
    """A panel's edges on the page, and the point of the page at which the airport's reference point falls."""

    box_pt: tuple[float, float, float, float]
    origin_pt: tuple[float, float]
    pt_per_ft: float


class Name(NamedTuple):
    text: str
    x: float
    y: float
    colour: Any


def draw_picture(drawing: Any, frame: Frame, picture: Picture) -> None:
    left, bottom, right, top = frame.box_pt
    size = round((right - left) * _PX_PER_PT), round((top - bottom) * _PX_PER_PT)
    top_left_ft = (complex(left, top) - complex(*frame.origin_pt)) / frame.pt_per_ft
    start, step = (top_left_ft - picture.corner) / picture.step, 1 / (_PX_PER_PT * frame.pt_per_ft * picture.step)
    source = Pillow.open(BytesIO(picture.content)).convert("RGBA")
    shrink = max(1, int(abs(step)))  # averaging first keeps a plan's thin lines
    matrix = np.array([step.real, step.imag, start.real, -step.imag, step.real, -start.imag]) / shrink
    laid = source.reduce(shrink).transform(size, Pillow.Transform.AFFINE, list(matrix), Pillow.Resampling.BILINEAR)
    sheet = Pillow.new("RGB", size, "white")
    sheet.paste(laid, mask=laid.getchannel("A").point(lambda alpha: round(alpha * picture.opacity)))
    drawing.add(Image(left, bottom, right - left, top - bottom, sheet))


def draw_layout(drawing: Any, frame: Frame, layout: "Layout", *, filled: bool) -> list[Name]:
    """Draw the roofs and gates that the panel holds. It gives back their names, the most useful first."""
    panel, names = shapely.box(*frame.box_pt), []
    with_gates = {gate.roof_id for gate in layout.gates}
    for roof in sorted(layout.roofs, key=lambda one: (one.id not in with_gates, -one.area.area)):
        whole = shapely.transform(roof.area, lambda feet: feet * frame.pt_per_ft + frame.origin_pt)
        shown = shapely.make_valid(whole).intersection(panel)
        if not shown.area:
            continue
        path = Path(fillColor=ROOF if filled else None, strokeColor=ROOF_EDGE, strokeWidth=0.3, fillMode=FILL_EVEN_ODD)
        for first, *others in _rings(shown):
            path.moveTo(*first)
            for corner in others:
                path.lineTo(*corner)
            path.closePath()
        drawing.add(path)
        if shown.length > 2 * _LEAST_NAMED_ROOF_PT and not roof.name.startswith("Unnamed "):
            middle = shown.point_on_surface()
            names.append(Name(roof.name, middle.x, middle.y, ROOF_NAME))
    is_close = frame.pt_per_ft >= _GATE_NAMES_FROM_PT_PER_FT
    for gate in layout.gates:
        x, y = np.array([gate.east_ft, gate.north_ft]) * frame.pt_per_ft + frame.origin_pt
        if shapely.contains_xy(panel, x, y):
            drawing.add(Circle(x, y, 1.3 if is_close else 0.5, fillColor=GATE, strokeColor=None))
            if is_close:
                names.append(Name(gate.name, x, y, GATE))
    return names


def _rings(shape: shapely.Geometry) -> Iterator[list[list[float]]]:
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        yield shapely.get_coordinates(ring).tolist()
