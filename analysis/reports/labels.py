"""The labels that the guidelines ask for: the antenna's tag (summary), the cable's (§1.3) and the radio's (§1.4)."""

import re
from dataclasses import dataclass

from analysis.proposals.models import Proposal
from sites.base.values import format_channel
from sites.models import Licensee, Transmitter
from sites.stations.fields import StationData
from sites.stations.rows import from_row

CABLE_PLACES = ("At the antenna", "Where the cable enters the building", "At the radio or cavity")


@dataclass(frozen=True)
class Label:
    """One printed label. It holds nothing that a passer-by could not read off the antenna tag."""

    station: str
    kind: str  # antenna_tag, cable or transmitter
    place: str
    frequency_mhz: str
    rx_frequency_mhz: str
    other_frequencies_mhz: list[str]
    call_sign: str
    owner: str
    contact: str

    @property
    def contact_parts(self) -> list[str]:
        """Each with its comma, so that a line breaks between them and not inside an address."""
        return re.split(r"(?<=,) ", self.contact) if self.contact else []


def labels_for_station(station: Transmitter) -> list[Label]:
    return _labels(station.as_data(), station.licensee)


def labels_for_proposal(proposal: Proposal) -> list[Label]:
    rows = proposal.revision.stations if proposal.revision else ()
    return [label for row in rows for label in _labels(from_row(row), proposal.licensee)]


def _labels(record: StationData, owner: Licensee | None) -> list[Label]:
    places = [("antenna_tag", "On the antenna"), *(("cable", place) for place in CABLE_PLACES)]
    if record.role != "receiver":
        places.append(("transmitter", "On the transmitter's face"))
    return [
        Label(
            station=record.name,
            kind=kind,
            place=place,
            frequency_mhz=format_channel(record.channel),
            rx_frequency_mhz=format_channel(record.rx_channel) if record.rx_channel else "",
            other_frequencies_mhz=list(map(format_channel, record.other_channels)),
            call_sign=record.call_sign,
            owner=owner.name if owner else "",
            contact=owner.contact if owner else "",
        )
        for kind, place in places
    ]
