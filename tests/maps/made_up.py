"""A made-up picture, and its place at an airport."""

from io import BytesIO

from PIL import Image

from sites.base.geometry import to_position
from sites.roofs.maps.pictures import keep_picture, place_picture


def picture_file(kind="PNG", size=(400, 200), **options):
    """Blue, with a red top left quarter."""
    image, file = Image.new("RGB", size, "blue"), BytesIO()
    image.paste("red", (0, 0, size[0] // 2, size[1] // 2))
    image.save(file, kind, **options)
    return file.getvalue()


def typed(airport, east_ft, north_ft):
    return "{:.8f}, {:.8f}".format(*to_position(airport.origin, east_ft, north_ft))


def placing(airport):
    """The top edge runs 800 ft north from the reference point, so the picture covers the 400 ft east of that line."""
    ends = {"position_1": typed(airport, 0, 0), "position_2": typed(airport, 0, 800)}
    return {"x_1": 0, "y_1": 0, "x_2": 400, "y_2": 0, "opacity_percent": 100, "credit": "Made-up Surveys"} | ends


def lay_picture(airport):
    keep_picture(airport, "plan.png", picture_file(), actor=None)
    place_picture(airport, placing(airport), actor=None)
