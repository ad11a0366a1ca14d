"""The rows of the list of stations."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from sites.base.memory import kept
from sites.base.radio import Channel
from sites.people.access import Access
from sites.stations.fields import ANTENNA_COLUMNS, Placement
from sites.stations.models import Transmitter
from sites.stations.rows import stored_channels

_COLUMNS = (
    *("pk", "name", "state", "role", "call_sign", "power_w", "airport__code", "licensee__name"),
    *("frequency_hz", "spacing_hz", "other_frequencies_mhz"),
)


class Line(NamedTuple):
    """All that a row shows. So it is also the key under which the row's HTML is kept."""

    is_open: bool
    names_airport: bool
    placement: tuple[Any, ...]
    pk: int
    name: str
    state: str
    role: str
    call_sign: str
    power_w: float | None
    airport: str
    licensee: str | None
    frequency_hz: int
    spacing_hz: int
    other_frequencies_mhz: str

    @property
    def antenna(self) -> Placement:
        return Placement.of(dict(zip(ANTENNA_COLUMNS, self.placement, strict=True)))

    @property
    def channels(self) -> tuple[Channel, ...]:
        return Channel(self.frequency_hz, self.spacing_hz), *stored_channels(self.other_frequencies_mhz.split())


def station_rows(keys: Sequence[int], access: Access, *, names_airport: bool) -> SafeString:
    """These stations as table rows, in this order, each with no more than the reader may see."""
    placement = [f"antenna__{column}" for column in ANTENNA_COLUMNS]
    rows = Transmitter.objects.filter(pk__in=keys).values_list("airport", "licensee", *_COLUMNS, *placement)
    lines = {}
    for airport_id, licensee_id, *values in rows:
        is_open, count = access.sees_in_full(airport_id, licensee_id), len(_COLUMNS)
        lines[values[0]] = Line(is_open, names_airport, tuple(values[count:]), *values[:count])
    return mark_safe("".join(_html(lines[pk]) for pk in keys))


def _html(line: Line) -> str:
    return kept(
        (Line, line), lambda: render_to_string("stations/line.html", {"line": line}), lambda html: 2 * len(html)
    )
