"""Keeps an airport's roof plan or aerial picture, and lays it on the ground by two known points."""

import hashlib
import math
import struct
import warnings
from collections.abc import Mapping
from io import BytesIO
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404
from PIL import ExifTags, Image, UnidentifiedImageError

from sites.airports.models import Airport
from sites.audit.log import log
from sites.base.geometry import FEET_PER_MILE, MAX_MILES, Position, to_local_ft
from sites.base.inputs import Input, number, read_inputs, read_reason, text
from sites.base.versions import Seen, require_version, write_fields
from sites.errors import FieldErrors, InputError
from sites.roofs.maps.models import MapPicture
from sites.roofs.maps.positions import read_position, require_near
from sites.roofs.services import lock_for

MAX_MEGABYTES = 20
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_MEGAPIXELS = 50
KEPT_SIDE_PX = 4096  # phones can draw this much in one piece
LEAST_APART_PX = 20
LEAST_APART_FT = 20
POINTS = (1, 2)
_TURNS = {  # by EXIF orientation
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def _point_inputs(point: int) -> tuple[Input, ...]:
    return (
        number(f"x_{point}", f"Point {point}, from the left", "px", (0, KEPT_SIDE_PX)),
        number(f"y_{point}", f"Point {point}, from the top", "px", (0, KEPT_SIDE_PX)),
        Input(
            f"position_{point}",
            f"Point {point}, on the ground",
            lambda value: read_position(str(value)).position,
            "Coordinates or a map link.",
            show=lambda position: "{:.7f}, {:.7f}".format(*position),
        ),
    )


PLACING_INPUTS = (
    *(one for point in POINTS for one in _point_inputs(point)),
    number("opacity_percent", "Opacity", "%", (10, 100)),
    text("credit", "Credit", 200, "If its owner asks for one. Every map shows it.", blank=""),
)


def placing_of(picture: MapPicture) -> dict[str, Any]:
    """The stored values of PLACING_INPUTS."""
    values: dict[str, Any] = {"opacity_percent": picture.opacity_percent, "credit": picture.credit}
    for point, at in enumerate(picture.points, 1):
        position = Position(at["latitude"], at["longitude"])
        values |= {f"x_{point}": at["x"], f"y_{point}": at["y"], f"position_{point}": position}
    return values


def read_picture(content: bytes, side_px: int = KEPT_SIDE_PX) -> Image.Image:
    """The picture upright, at most `side_px` a side. Its size is checked from its header, before it is unpacked."""
    if len(content) > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_MEGABYTES} MB.")
    too_large = f"more than the limit of {MAX_MEGAPIXELS} megapixels. Save it at a lower resolution."
    try:
        with warnings.catch_warnings(action="ignore"):  # of a large size, which is refused below, and of odd EXIF
            image: Image.Image = Image.open(BytesIO(content), formats=("PNG", "JPEG", "WEBP"))
            if image.width * image.height <= MAX_MEGAPIXELS * 10**6:
                return _upright_and_small(image, side_px)
    except Image.DecompressionBombError:
        raise InputError(f"The picture has {too_large}") from None
    except UnidentifiedImageError:
        advice = "Export the page as a PNG." if content.startswith(b"%PDF") else "Save it as one of those."
        raise InputError(f"The file is not a PNG, JPEG or WebP picture. {advice}") from None
    except (OSError, SyntaxError, ValueError, struct.error):
        raise InputError("The picture is damaged or cut short. Save it again.") from None
    raise InputError(f"The picture has {image.width:,} × {image.height:,} pixels, {too_large}")


def _upright_and_small(image: Image.Image, side_px: int) -> Image.Image:
    if image.mode.startswith("I"):  # 16-bit grey, which `convert` would cut off at white
        image = image.point(lambda level: level / 257).convert("L")
    if image.mode not in ("RGB", "RGBA", "L") or image.has_transparency_data:
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image.thumbnail((side_px, side_px))
    image.load()
    # Pillow's `exif_transpose` writes all the tags again, and fails on an odd one.
    turn = _TURNS.get(image.getexif().get(ExifTags.Base.Orientation, 1))
    return image if turn is None else image.transpose(turn)


def keep_picture(airport: Airport, file_name: str, content: bytes, *, actor: User | None) -> MapPicture:
    """Keep a picture in place of any other, without its metadata. It has no known points yet, so no map shows it."""
    image, encoded = read_picture(content), BytesIO()
    image.save(encoded, "WEBP", quality=85, method=2)
    values = {
        "file_name": "".join(filter(str.isprintable, file_name))[-255:],
        "content": encoded.getvalue(),
        "checksum": hashlib.sha256(encoded.getvalue()).hexdigest()[:16],
        "width_px": image.width,
        "height_px": image.height,
        "points": [],
        "credit": "",
    }
    with transaction.atomic():
        lock_for(airport, actor)
        if picture := picture_at(airport):
            before = _logged(picture)
            write_fields(picture, values)
            _log(actor, "replaced", picture, before=before, after=_logged(picture))
        else:
            picture = MapPicture.objects.create(airport=airport, **values)
            _log(actor, "created", picture, after=_logged(picture))
    return picture


def picture_at(airport: Airport) -> MapPicture | None:
    """The airport's picture, placed or not. Its content is read only if it is used."""
    return MapPicture.objects.filter(airport=airport).defer("content").first()


@transaction.atomic
def place_picture(
    airport: Airport, raw: Mapping[str, object], *, actor: User | None, reason: object = "", seen: Seen = None
) -> None:
    """Set the two known points, the opacity and the credit, from all of PLACING_INPUTS."""
    picture = _locked(airport, actor, seen)
    values = read_inputs(raw, PLACING_INPUTS)
    points = [{"x": values[f"x_{n}"], "y": values[f"y_{n}"], **values[f"position_{n}"]._asdict()} for n in POINTS]
    _check(airport, picture, points)
    before, opacity = _logged(picture), round(values["opacity_percent"])
    write_fields(picture, {"points": points, "opacity_percent": opacity, "credit": values["credit"]})
    _log(actor, "changed", picture, before=before, after=_logged(picture), reason=read_reason(reason))


@transaction.atomic
def remove_picture(airport: Airport, *, actor: User | None, reason: object = "", seen: Seen = None) -> None:
    picture = _locked(airport, actor, seen)
    _log(actor, "deleted", picture, before=_logged(picture), reason=read_reason(reason))
    picture.delete()


def ground_of(origin: Position, points: list[dict[str, float]]) -> tuple[complex, complex]:
    """(corner, step), so that the pixel (x, y) lies at corner + step·(x − iy), as feet east + i·north.

    The length of `step` is the feet in a pixel, and its angle is how far the picture is turned.
    """
    pixels = [complex(at["x"], -at["y"]) for at in points]
    feet = [complex(*to_local_ft(origin, Position(at["latitude"], at["longitude"]))) for at in points]
    step = (feet[1] - feet[0]) / (pixels[1] - pixels[0])
    return feet[0] - step * pixels[0], step


def _check(airport: Airport, picture: MapPicture, points: list[dict[str, float]]) -> None:
    errors = {}
    for point, at in enumerate(points, 1):
        for axis, most, extent in (("x", picture.width_px, "wide"), ("y", picture.height_px, "high")):
            if at[axis] > most:
                errors[f"{axis}_{point}"] = f"The picture is only {most:,} px {extent}."
        try:
            require_near(Position(at["latitude"], at["longitude"]), airport.origin, airport.code, MAX_MILES)
        except InputError as error:
            errors[f"position_{point}"] = str(error)
    apart_px = math.dist(*((at["x"], at["y"]) for at in points))
    if apart_px < LEAST_APART_PX:
        errors["x_2"] = f"The two points must be at least {LEAST_APART_PX} px apart in the picture."
    if errors:
        raise FieldErrors(errors)
    pixel_ft = abs(ground_of(airport.origin, points)[1])
    if apart_px * pixel_ft < LEAST_APART_FT:
        raise FieldErrors({"position_2": f"The two points must be at least {LEAST_APART_FT} ft apart on the ground."})
    if (miles := max(picture.width_px, picture.height_px) * pixel_ft / FEET_PER_MILE) > 2 * MAX_MILES:
        raise FieldErrors({"position_2": f"The picture would be {miles:,.0f} miles across. Check both points."})


def _locked(airport: Airport, actor: User | None, seen: Seen) -> MapPicture:
    lock_for(airport, actor)
    picture = picture_at(airport)
    if picture is None:
        raise Http404
    require_version(picture, seen)
    return picture


def _logged(picture: MapPicture) -> dict[str, Any]:
    points = "; ".join("{x:g}, {y:g} px at {latitude:.7f}, {longitude:.7f}".format(**at) for at in picture.points)
    shown = ("file_name", "checksum", "opacity_percent", "credit")
    return {name: getattr(picture, name) for name in shown} | {"known_points": points}


def _log(actor: User | None, verb: str, picture: MapPicture, **details: Any) -> None:
    log(actor, f"map_picture.{verb}", picture, airport_id=picture.airport_id, **details)
