"""Working back from a report, where a radio has several channels."""

from analysis.interference.models import InterferenceReport
from analysis.interference.suspects import unknowns_of
from analysis.studies.services import airport_snapshot
from tests.importing.driving import imported


def test_every_channel_of_the_receiver_and_of_the_station_heard_is_tried(ex1, coordinator):
    imported(coordinator, "Name,Freq\nVictim,129.0 / 129.1\nHeard,130.0 / 130.5\n")
    victim, heard = (ex1.transmitters.get(name=name) for name in ("Victim", "Heard"))
    report = InterferenceReport(airport=ex1, station=victim, heard=[heard.pk])
    found = {one.frequency_hz for one in unknowns_of(report, airport_snapshot(ex1))}
    # 2 × heard − victim, for each of the four pairs.
    assert found >= {131_000_000, 130_900_000, 132_000_000, 131_900_000}
