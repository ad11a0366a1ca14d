"""Reads a position from a pasted pair of coordinates or a map's link. It fetches nothing."""

import re
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from sites.base.geometry import FEET_PER_MILE, MAX_BROADCAST_MILES, Position, rough_distance_ft
from sites.base.values import parse_latitude, parse_longitude
from sites.base.values.text import quoted
from sites.errors import InputError

MAX_LENGTH = 4000
MAX_PAIR_LENGTH = 100
COPY_INSTEAD = "Drop a pin on the spot there, and copy its coordinates."
_NUMBER = r"([-+]?[0-9]{1,3}(?:\.[0-9]+)?)"
_LINK = re.compile(r"(?:https?://|geo:|maps://)\S+|\b(?:[a-z0-9-]+\.)+[a-z]{2,}/\S*", re.IGNORECASE)
_SHORTENED = re.compile(
    r"//(?:www\.)?(?:(?:maps\.app\.)?goo\.gl|g\.co|share\.google|maps\.apple/p|osm\.org/go|openstreetmap\.org/go"
    r"|binged\.it|bit\.ly|tinyurl\.com|t\.co)/",
    re.IGNORECASE,
)
_LABEL = re.compile(r"\b(?:lat(?:itude)?|lon(?:g|gitude)?|lng)\b[ :=.]*", re.IGNORECASE)
_PIN_KEYS = ("coordinate", "q", "query", "destination", "daddr", "where1")
_VIEW_KEYS = ("ll", "center", "cp", "sll", "viewpoint")


class Pasted(NamedTuple):
    """A position that was read. `is_view` says that the link had no pin, so this is only the middle of its map."""

    position: Position
    is_view: bool = False


def read_position(text: str) -> Pasted:
    """The position in a pair of coordinates, or in a link of Google, Apple, OpenStreetMap or Bing, or a geo: URI."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"That is longer than the limit of {MAX_LENGTH:,} characters.")
    if not text.strip():
        raise InputError("Paste a pair of coordinates or a map link first.")
    if link := _LINK.search(text):
        return _from_link(link[0] if ":" in link[0].partition("/")[0] else f"https://{link[0]}")
    return Pasted(_from_pair(text))


def require_near(position: Position, origin: Position, code: str, miles: float = MAX_BROADCAST_MILES) -> None:
    """Refuse a position that is too far from an airport, and name the likely slip."""

    def miles_to(latitude: float, longitude: float) -> float:
        return rough_distance_ft(origin, Position(latitude, longitude)) / FEET_PER_MILE

    latitude, longitude = position
    if miles_to(latitude, longitude) <= miles:
        return
    hint = ""
    if miles_to(longitude, latitude) <= miles:
        hint = " Its latitude and longitude look swapped: the latitude comes first."
    elif min(miles_to(latitude, -longitude), miles_to(-latitude, longitude)) <= miles:
        hint = " A sign looks wrong: west and south are negative."
    raise InputError(f"That position is about {miles_to(latitude, longitude):,.0f} miles from {code}.{hint}")


def _from_pair(text: str) -> Position:
    """Tries every place where the text could part in two. It takes the result only if they all agree."""
    longitude_first = bool(re.match(r"\W*l(?:on|ng)", text, re.IGNORECASE))
    plain = " ".join(_LABEL.sub(" ", text[: MAX_PAIR_LENGTH + 1]).split()).strip("()[] ")
    parts = [(plain[: cut.start()], plain[cut.end() :]) for cut in re.finditer(r"(?<=[NSEWnsew])(?=[0-9])", plain)]
    # A semicolon, or a comma and a space, parts a pair more surely than a bare space or comma does.
    for mark in (r" ?[;/] ?", r" ?, ", r"[ ,]"):
        if cuts := list(re.finditer(mark, plain)):
            parts += [(plain[: cut.start()], plain[cut.end() :]) for cut in cuts]
            break
    found = set()
    for first, second in parts if len(text.strip()) <= MAX_PAIR_LENGTH else ():
        if longitude_first or re.search("^[EWew]|[EWew]$", first):
            first, second = second, first
        # Two whole numbers are more likely degrees and minutes, or one number with a decimal comma.
        if not (first.lstrip("+-−").isdigit() or second.lstrip("+-−").isdigit()):
            with suppress(InputError):
                found.add(Position(parse_latitude(first), parse_longitude(second)))
    if len(found) != 1:
        raise InputError(
            f"{quoted(text.strip())} cannot be read as one position. Give the latitude, a comma and the longitude, "
            "like 41.978611, -87.904722 or 41°58'43\"N, 87°54'17\"W."
        )
    return found.pop()


def _from_link(link: str) -> Pasted:
    if _SHORTENED.search(link):
        raise InputError(
            "That is a shortened link, which AFC does not open. Open it yourself, and paste the full address from "
            "the browser, or the pin's coordinates."
        )
    try:
        url = urlsplit(link)
    except ValueError:
        raise InputError("That link is not whole. Copy it again.") from None
    query = dict(parse_qsl(url.query)) | dict(parse_qsl(url.fragment))
    whole, path = unquote(link), unquote(url.path).replace("+", " ")
    # A Google link may name earlier places too: the last is the one that is shown.
    pins = [f"{lat}, {lon}" for lat, lon in reversed(re.findall(rf"!3d{_NUMBER}!4d{_NUMBER}", whole))]
    pins += [f"{query.get('mlat', '')}, {query.get('mlon', '')}"]
    pins += [f"{lat}, {lon}" for lat, lon in re.findall(rf"point\.{_NUMBER}_{_NUMBER}", query.get("sp", ""))]
    pins += [re.sub(r"^loc:|\(.*", "", query.get(key, "")) for key in _PIN_KEYS]
    pins += re.findall(r"/(?:place|search)/([^/@]+)", path)
    if url.scheme == "geo" and not re.match(r"0(\.0*)?,0(\.0*)?$", path):  # geo:0,0 stands before a search
        pins.append(", ".join(path.partition(";")[0].split(",")[:2]))
    if "apple" in url.netloc and "q" in query:  # there q names the pin at ll
        pins.append(query.get("ll", ""))
    views = [f"{lat}, {lon}" for lat, lon in re.findall(rf"@{_NUMBER},{_NUMBER}", whole)]
    views += [", ".join(query.get("map", "").split("/")[1:3])]
    views += [query.get(key, "").replace("~", ", ") for key in _VIEW_KEYS]
    for is_view, pairs in enumerate((pins, views)):
        for pair in pairs:
            with suppress(InputError):
                return Pasted(_from_pair(pair), bool(is_view))
    raise InputError(f"That link holds no coordinates. {COPY_INSTEAD}")
