"""Figures that flatter a study and that only the applicant vouches for. A coordinator should ask for their proof."""

from collections.abc import Iterator

from analysis.rf.inputs import Snapshot, Station
from sites.base.radio import UNITY_GAIN_DBI


def claims_in(snapshot: Snapshot) -> list[str]:
    return [f"{one.name} {claim}" for one in snapshot.stations if one.proposed for claim in _claims(one, snapshot)]


def _claims(station: Station, snapshot: Snapshot) -> Iterator[str]:
    usual_db, usual_duty = station.radio.im_attenuation_db, snapshot.criteria.duty_cycle
    if station.transmits and station.im_attenuation_db is not None and station.im_attenuation_db > usual_db:
        yield f"has {station.im_attenuation_db:g} dB of IM attenuation, where its radio type has {usual_db:g} dB."
    if station.transmits and station.duty_cycle is not None and station.duty_cycle < usual_duty:
        yield f"is on the air {station.duty_cycle:.2%} of the time, where this airport assumes {usual_duty:.0%}."
    if station.antenna.gain_dbi < UNITY_GAIN_DBI:
        yield f"has an antenna of {station.antenna.gain_dbi:g} dBi, less than unity gain."
    if station.antenna.ground_elevation_ft is not None:
        yield f"stands on ground {station.antenna.ground_elevation_ft:g} ft above sea level."
    sharers = [one for one in snapshot.stations if one.network and one.licensee != station.licensee]
    if any(one.network.casefold() == station.network.casefold() for one in sharers):
        yield f"is in the network “{station.network}” with another licensee, so sharing its channel is no conflict."
