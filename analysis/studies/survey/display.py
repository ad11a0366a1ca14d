"""A §1.1 survey as one reader may see it, the same on the page, in JSON and on paper."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from analysis.rf.inputs import Station
from analysis.rf.products.survey import Neighbour, Survey, SurveyChannel, SurveyProduct, User
from analysis.rf.rules.site import too_near
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.wording import listed, plural
from analysis.studies.survey.offsets import Offset, offset_from
from sites.base.figures import figure
from sites.base.radio import format_channels


class DisclosedNeighbour(NamedTuple):
    """A co-located station. The figures are None where the reader may not see them."""

    name: str
    licensee: str
    call_sign: str
    role: str
    frequency_mhz: str
    frequency_hz: int
    distance_ft: float | None = None
    horizontal_ft: float | None = None
    vertical_ft: float | None = None
    isolation_db: float | None = None
    shared_antenna: bool | None = None
    offset: Offset | None = None

    @property
    def whereabouts(self) -> str:
        """Like "north-east, 5 ft higher"."""
        if self.offset is None or self.shared_antenna:
            return ""
        return ", ".join(filter(None, (self.offset.direction, self.offset.height_words)))


def disclosed_neighbours(survey: Survey, disclosure: Disclosure) -> list[DisclosedNeighbour]:
    """The neighbours, nearest first. Those whose distance is withheld follow by frequency, or the order would tell."""
    placed, withheld, stations = [], [], disclosure.with_known_position()
    for one in survey.neighbours:
        channel = format_channels([(one.frequency_hz, one.spacing_hz), *one.other_channels])
        tag = DisclosedNeighbour(one.name, one.licensee, one.call_sign, one.role, channel, one.frequency_hz)
        if one.name not in stations:
            withheld.append(tag)
            continue
        own, other = stations.get(survey.station), stations[one.name]
        placed.append(
            tag._replace(
                distance_ft=round(one.distance_ft, 1),
                horizontal_ft=round(one.horizontal_ft, 1),
                vertical_ft=round(one.vertical_ft, 1),
                # It would tell the antenna's gain, which is equipment.
                isolation_db=round(one.isolation_db, 2) if disclosure.is_open(one.name) else None,
                shared_antenna=one.shared_antenna,
                offset=_as_studied(one, own, other) if own else None,
            )
        )
    return placed + sorted(withheld, key=lambda one: (one.frequency_hz, one.name))


def _as_studied(neighbour: Neighbour, own: Station, other: Station) -> Offset | None:
    """A distance that was surveyed on the roof decides the spacing, in place of the positions."""
    either_transmits = own.transmits or other.transmits
    offset = offset_from(own.antenna, other.antenna, either_transmits=either_transmits)
    if offset is None or not neighbour.surveyed:
        return offset
    crowded = either_transmits and too_near(np.array(neighbour.horizontal_ft), np.array(neighbour.vertical_ft))
    return offset._replace(rough=False, spacing="too_near" if crowded else "enough")


def withheld_note(neighbours: Sequence[DisclosedNeighbour]) -> str:
    """Says what is left out of these rows, and who knows it."""
    if any(one.distance_ft is None for one in neighbours):
        return (
            "Where no distance is given, the station is not in service, or this airport does not show where other "
            "tenants' antennas stand. Its coordinator sees the distance, and the isolation to any antenna."
        )
    if any(one.isolation_db is None for one in neighbours):
        return "The isolation to another tenant's antenna is left out. The airport's coordinator sees it."
    return ""


def survey_sentence(survey: Survey) -> str:
    if not survey.located:
        return f"{survey.station} has no known position, so nobody can say which stations stand near it."
    count, reach = len(survey.neighbours), f"within {figure(survey.radius_ft)} ft of {survey.station}"
    if not count:
        return f"No station {'with a known position ' if survey.unlocated else ''}stands {reach}."
    return f"{plural(count, 'station')} {'stands' if count == 1 else 'stand'} {reach}."


def products_sentence(survey: Survey) -> str:
    if not survey.total:
        return "No third- or fifth-order product falls in the aeronautical band."
    hit = sum(channel.with_station > 0 for channel in survey.in_use)
    used = {0: "no frequency that is", 1: "1 frequency that is"}.get(hit, f"{hit:,} frequencies that are")
    return (
        f"Together they make {plural(survey.total, 'product')} in the aeronautical band: {survey.third_order:,} of "
        f"the third order and {survey.fifth_order:,} of the fifth. {survey.station} takes part in "
        f"{survey.with_station:,}, landing on {used} in use or protected here."
    )


def unlocated_sentence(survey: Survey) -> str:
    others = [name for name in survey.unlocated if name != survey.station]
    return f"Also possibly near, with no position on file: {listed(others, most=6)}." if others else ""


def most_hit_first(channels: Iterable[SurveyChannel]) -> list[SurveyChannel]:
    """Sorts channels by their products. Those of the third order are by far the strongest, so they weigh most."""
    return sorted(channels, key=lambda one: (not one.with_station, -one.third_order, -one.total, one.frequency_hz))


def used_by(hit: SurveyChannel | SurveyProduct, most: int = 1000) -> str:
    return listed([*(["Protected frequency"] if hit.protected else []), *map(_user, hit.users)], most)


def _user(user: User) -> str:
    return f"{user.station} ({user.licensee})" if user.licensee else user.station
