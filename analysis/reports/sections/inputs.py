"""The report's last section: all that the study rests on."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any

from analysis.reports.paper import Paper, decibels, figure
from analysis.rf.equipment import Cable, Filter, Radio
from analysis.rf.inputs import Criteria, Snapshot, Station
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.wording import channel_name
from sites.base.radio import UNITY_GAIN_DBI
from sites.base.values import format_channel, format_mhz

ASSUMPTIONS = (
    "Isolation is that of free space between half-wave dipoles, with no credit for buildings or terrain unless it "
    "was measured. Passive intermodulation in rusty metal or bad connectors is not modelled.",
    "Levels are worked out for products of two signals to the seventh order, and of three to the fifth. Products of "
    "four and five signals are counted without levels.",
    "Transmitters key independently, so the chance that a product is on the air is the product of their duty cycles.",
    "The study covers the stations on file at this airport. It does not assign a channel, which ASRI does.",
)
# The figures of equipment that are no part of a level, or that its name line gives.
_UNLISTED = {"name", "assumed", "relative_cost"}
_UNITS = {"dbm": "dBm", "dbc": "dBc", "db": "dB", "hz": "MHz"}
_CAPITALS = {"im": "IM", "if": "IF", "q": "Q", "mhz": "MHz", "db": "dB", **{f"iip{n}": f"IIP{n}" for n in (2, 3, 5)}}


def write_inputs(paper: Paper, disclosure: Disclosure, engine_version: str) -> None:
    snapshot = disclosure.snapshot
    paper.section("Inputs and assumptions")
    paper.say(
        f"Engine version {engine_version}, on the records as they stood on {snapshot.taken_on.isoformat()}. Sections "
        "marked § are those of ASRI's VHF Ground Station Installation Guidelines."
    )
    paper.items(ASSUMPTIONS)
    paper.subsection("Criteria")
    paper.table([("Criterion", 3), ("Value", 2)], _criteria_rows(snapshot.criteria), dense=True)
    known = [station for station in snapshot.stations if disclosure.is_open(station.name)]
    before = [station for station in snapshot.replaced if disclosure.is_open(station.name)]
    _write_equipment(paper, [*known, *before])
    _write_pairs(paper, snapshot)
    _write_stations(paper, "Proposed stations", [station for station in known if station.proposed])
    _write_stations(paper, "Changed or removed stations, as they stand today", before)
    _write_stations(paper, "Standing stations", [station for station in known if not station.proposed])
    if closed := [station for station in snapshot.stations if not disclosure.is_open(station.name)]:
        paper.subsection("Other tenants' stations")
        paper.say("Only what their antenna tags show. The coordinator's copy has their figures.", "small")
        rows = ((one.name, one.licensee, one.call_sign, channel_name(one)) for one in closed)
        paper.table([("Station", 3), ("Owner", 3), ("Call sign", 2), (">MHz", 1)], rows, dense=True)
    if snapshot.retired_antennas:
        names = ", ".join(antenna.name for antenna in snapshot.retired_antennas)
        paper.say(f"Decommissioned antennas that still stand: {names}.", "small")


def _criteria_rows(criteria: Criteria) -> list[tuple[str, str]]:
    return [
        ("Margin", f"{criteria.margin_db:g} dB"),
        ("Allowance taken off every computed isolation", f"{criteria.allowance_db:g} dB"),
        ("Noise or blocking is a conflict past a shortfall of", f"{criteria.noise_conflict_db:g} dB"),
        ("A product is a conflict from a probability of", f"{criteria.conflict_probability:g}"),
        ("Stations are co-located within", f"{criteria.colocation_ft:,g} ft"),
        ("Duty cycle where none is given", f"{criteria.duty_cycle:g}; 1 for ATIS, weather and broadcast (assumed)"),
        ("Each further order of a transmitter's product is weaker by", f"{criteria.further_order_db:g} dB (assumed)"),
        ("Protected frequencies", ", ".join(f"{format_mhz(hz)} MHz" for hz in criteria.protected_hz) or "None"),
    ]


def _write_equipment(paper: Paper, stations: list[Station]) -> None:
    parts: list[Radio | Filter | Cable] = [station.radio for station in stations]
    parts += [fitted.filter for station in stations for fitted in station.filters]
    parts += [station.cable for station in stations if station.cable]
    if parts:
        paper.subsection("Equipment")
        paper.say(
            "A star marks an assumed figure, from no standard or data sheet. Curves go by offset in MHz.", "small"
        )
        rows = ((part.name, "; ".join(_figures(part))) for part in dict.fromkeys(parts))
        paper.table([("Type", 1), ("Figures", 6)], rows, dense=True)


def _figures(part: Radio | Filter | Cable) -> Iterator[str]:
    for name in (field.name for field in fields(part) if field.name not in _UNLISTED):
        value = getattr(part, name)
        if value is None or value is False or value == ():
            continue
        words = name.split("_")
        unit = _UNITS[words.pop()] if words[-1] in _UNITS else ""
        label = " ".join(_CAPITALS.get(word, word) for word in words) + ("*" if name in part.assumed else "")
        yield f"{label} {_value(value, unit)}".strip()
    if "curve_ends" in part.assumed:
        yield "first and last points of the curves*"


def _value(value: Any, unit: str) -> str:
    if isinstance(value, tuple):
        return f"({unit}) " + ", ".join(f"{figure(db)} at {figure(hz / 1e6, 4)}" for hz, db in value)
    if isinstance(value, bool | str):
        return "" if value is True else str(value)
    return f"{figure(value / 1e6, 4) if unit == 'MHz' else figure(value)} {unit}"


def _write_pairs(paper: Paper, snapshot: Snapshot) -> None:
    if snapshot.pairs:
        paper.subsection("Surveyed and measured pairs")
        columns = [("Antenna", 3), ("Antenna", 3), (">Distance, ft", 1), (">Isolation, dB", 1)]
        rows = ((p.antenna_a, p.antenna_b, figure(p.distance_ft), decibels(p.isolation_db)) for p in snapshot.pairs)
        paper.table(columns, rows, dense=True)


def _write_stations(paper: Paper, title: str, stations: list[Station]) -> None:
    if not stations:
        return
    paper.subsection(title)
    columns = [
        *(("Station", 5), ("Owner", 6.5), (">MHz", 3), (">W", 2.2), (">IMA, dB", 2.9)),
        *((">East, ft", 3), (">North, ft", 3.2), (">Up, ft", 2.5), ("Radio, and all else that is stated", 12)),
    ]
    rows = (
        (
            *(one.name, one.licensee, channel_name(one), figure(one.power_w, 3), figure(one.im_attenuation_db)),
            *(figure(feet, 1) for feet in (one.antenna.east_ft, one.antenna.north_ft, one.antenna.height_ft)),
            "; ".join(_particulars(one)),
        )
        for one in stations
    )
    paper.table(columns, rows, dense=True)


def _particulars(station: Station) -> Iterable[str]:
    antenna, installation = station.antenna, station.installation
    listens = station.rx_frequency_hz, station.rx_spacing_hz or station.spacing_hz
    stated = [
        station.radio.name,
        station.service,
        station.role != "transceiver" and station.role,
        station.call_sign and f"call sign {station.call_sign}",
        station.network and f"network {station.network}",
        listens[0] and f"receives on {format_channel((listens[0], listens[1]))}",
        station.offset_hz and f"offset {figure(station.offset_hz / 1000, 3)} kHz",
        station.duty_cycle and f"duty cycle {station.duty_cycle:g}",
        *(one.filter.name + (f" on {format_mhz(one.notch_hz)}" if one.notch_hz else "") for one in station.filters),
        station.cable and f"{station.cable.name}, {figure(station.cable_length_ft)} ft",
        installation.outdoor_cable_ft and f"{figure(installation.outdoor_cable_ft)} ft outdoors",
        installation.grounding_kit is not None and f"{'a' if installation.grounding_kit else 'no'} grounding kit",
        antenna.name != station.name and f"antenna {antenna.name}",
        antenna.gain_dbi != UNITY_GAIN_DBI and f"{figure(antenna.gain_dbi)} dBi",
        antenna.ground_elevation_ft is not None and f"ground at {figure(antenna.ground_elevation_ft)} ft",
        station.proposed and antenna.latitude is not None and f"at {antenna.latitude:.6f}, {antenna.longitude:.6f}",
        station.installed_on and f"installed {station.installed_on}",
        installation.licence and f"licence {installation.licence}",
        installation.licence_expires and f"licence expires {installation.licence_expires}",
    ]
    return (str(part) for part in stated if part)
