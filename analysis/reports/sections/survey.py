"""The report's §1.1 survey, and its product counts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.reports.paper import Paper
from analysis.rf.inputs import Snapshot
from analysis.rf.isolation import IsolationMatrices
from analysis.rf.products.survey import Survey, survey_station
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.wording import listed
from analysis.studies.survey import display
from sites.base.figures import decibels, figure
from sites.base.values import format_channel

MOST_TABLES = 3
MOST_CHANNELS = 12
MOST_CROWDED = 10


def surveys_for(snapshot: Snapshot) -> list[Survey]:
    """One for each proposed station, or for a whole airport, that of its most crowded transmitter."""
    if snapshot.is_proposal:
        return [survey_station(snapshot, station.name) for station in snapshot.stations if station.proposed]
    senders = replace(snapshot, stations=tuple(station for station in snapshot.stations if station.transmits))
    return [survey_station(snapshot, name) for name, *_ in _crowded(senders)[:1]]


def write_survey(paper: Paper, snapshot: Snapshot, surveys: Sequence[Survey], disclosure: Disclosure) -> None:
    paper.section("Site survey (§1.1)")
    if not snapshot.is_proposal:
        _write_crowded(paper, snapshot)
        return
    if not surveys:
        paper.say("The proposal adds no station, so there is nothing to survey.")
    antennas: set[str] = set()
    for one in surveys:
        paper.say(f"{display.survey_sentence(one)} {display.unlocated_sentence(one)}")
        if one.neighbours and one.antenna not in antennas and len(antennas) < MOST_TABLES:
            antennas.add(one.antenna)
            _write_neighbours(paper, display.disclosed_neighbours(one, disclosure))
    if any(one.neighbours and one.antenna not in antennas for one in surveys):
        paper.say(f"Neighbours are listed for the first {MOST_TABLES} antennas. AFC's survey page has all.", "small")


def write_product_counts(paper: Paper, surveys: Sequence[Survey]) -> None:
    paper.section("Product counts")
    mixing = [one for one in surveys if one.total]
    if not mixing:
        around = f"Among the stations co-located with {listed(one.station for one in surveys)}"
        none = f"{around}, no third- or fifth-order product falls in the aeronautical band."
        paper.say(none if surveys else "There is no new or co-located transmitter whose products could be counted.")
        return
    paper.say(
        "These are all the third- and fifth-order products of co-located transmitters, of up to five signals, however "
        "weak. The findings above say which are strong enough to matter."
    )
    for number, one in enumerate(mixing):
        paper.say(f"{display.survey_sentence(one)} {display.products_sentence(one)}")
        if one.in_use and number < MOST_TABLES:
            _write_channels(paper, one)


def _write_neighbours(paper: Paper, neighbours: Sequence[display.DisclosedNeighbour]) -> None:
    columns = [("Station", 3.5), ("Owner", 4), ("Call sign", 2), (">MHz", 2)]
    if any(one.distance_ft is not None for one in neighbours):
        columns += [(">Distance, ft", 2.4), ("Where", 4.5)]
    if any(one.isolation_db is not None for one in neighbours):
        columns += [(">Isolation, dB", 2.6)]
    rows = [
        (
            one.name + (" (same antenna)" if one.shared_antenna else ""),
            *(one.licensee, one.call_sign, one.frequency_mhz),
            *(figure(one.distance_ft, 0), _where(one), decibels(one.isolation_db)),
        )
        for one in neighbours
    ]
    paper.table(columns, (row[: len(columns)] for row in rows), dense=len(rows) > 15)
    if note := display.withheld_note(neighbours):
        paper.say(note, "small")


def _where(one: display.DisclosedNeighbour) -> str:
    if one.offset is None or one.shared_antenna:
        return ""
    marks = (one.offset.spacing_label.lower(), "rough position" if one.offset.rough else "")
    return "; ".join(filter(None, (one.whereabouts, *marks)))


def _write_channels(paper: Paper, one: Survey) -> None:
    columns = [("MHz", 2), ("In use by", 8), (">Third order", 2), (">Fifth order", 2.4), (f">With {one.station}", 2.6)]
    rows = [
        (
            format_channel((channel.frequency_hz, channel.spacing_hz)),
            display.used_by(channel, most=3),
            *(f"{count:,}" for count in (channel.third_order, channel.fifth_order, channel.with_station)),
        )
        for channel in display.most_hit_first(one.in_use)[:MOST_CHANNELS]
    ]
    paper.table(columns, rows)
    if len(one.in_use) > len(rows):
        paper.say(f"These are the {len(rows)} most hit of {len(one.in_use):,}. AFC's survey page has all.", "small")


def _write_crowded(paper: Paper, snapshot: Snapshot) -> None:
    crowded, radius = _crowded(snapshot), f"{figure(snapshot.criteria.colocation_ft)} ft"
    if rough := [station.name for station in snapshot.stations if station.antenna.rough]:
        paper.say(f"The position of {listed(rough)} is rough, so the true counts and distances may differ.")
    if not crowded:
        paper.say(f"No two stations with a known position stand within {radius} of each other.")
        return
    paper.say(
        f"{len(crowded):,} of {len(snapshot.stations):,} stations have another within {radius}. The most crowded:"
    )
    columns = [("Station", 4), (f">Within {radius}", 2), ("Nearest", 4), (">Distance, ft", 2), (">Isolation, dB", 2)]
    rows = (
        (name, f"{count:,}", nearest, figure(distance_ft, 0), decibels(isolation_db))
        for name, count, nearest, distance_ft, isolation_db in crowded[:MOST_CROWDED]
    )
    paper.table(columns, rows)


def _crowded(snapshot: Snapshot) -> list[tuple[str, int, str, float, float]]:
    """Each station with neighbours: how many, and the nearest with its distance and isolation. Most first."""
    if not snapshot.stations:
        return []
    paths = IsolationMatrices(snapshot)
    distance_ft = np.nan_to_num(paths.distance_ft, nan=np.inf)
    np.fill_diagonal(distance_ft, np.inf)
    counts = (distance_ft.round(1) <= snapshot.criteria.colocation_ft).sum(axis=1).tolist()
    rows = [
        (name, count, paths.names[other], distance_ft.item(row, other), paths.antenna_db.item(row, other))
        for row, (name, count, other) in enumerate(zip(paths.names, counts, distance_ft.argmin(axis=1), strict=True))
        if count
    ]
    return sorted(rows, key=lambda row: (-row[1], row[3], row[0]))
