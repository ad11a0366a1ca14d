"""The report's last section: all that the study rests on."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

from analysis.reports.paper import Paper
from analysis.rf.equipment import Cable, Filter, FittedFilter, Radio, Sweep
from analysis.rf.inputs import AntennaPair, Criteria, Snapshot, Station
from analysis.rf.paths.coverage import AIRCRAFT_DBM, PROTECTION_DB, REACH, further_loss_db
from analysis.rf.paths.duty import duty_cycle
from analysis.rf.results import Receiver
from analysis.studies.display.basis import FilledIn, is_first_engine
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.wording import channel_name, doubt_words
from sites.base.figures import decibels, figure
from sites.base.radio import UNITY_GAIN_DBI
from sites.base.values import format_channel, format_mhz
from sites.base.values.dates import Period

_FIRST_ENGINES_LIMITS = (
    "Isolation is that of free space between half-wave dipoles, with no credit for buildings or terrain unless it "
    "was measured, and no reflection from a roof.",
    "Each signal is judged alone, against its receiver's threshold, and each product as a line of no width.",
)
_LIMITS = (
    "Isolation is worked out for vertical dipoles, with no credit for buildings or terrain unless it was measured. The "
    "guidelines' formula is often too hopeful, as it leaves out the antennas' gain and the reflection from the roof. "
    "The cautious model, “if the roof reflects”, adds both.",
    "A finding is so many dB over its limit, which is what must be gained to end it, or has so many to spare. A "
    "receiver is disturbed while the signals on the air add up to more than its limit.",
    "A product of an FM broadcast or of VDL Mode 2 spreads over neighbouring channels; any other is a line. Amplitude "
    "modulation can lift a third-order product 3 to 7 dB above the level given, and a product made in the weaker of "
    "two nearly equal transmitters can be up to 5 dB stronger than given.",
    "A product made in a broadcaster's transmitter is capped at what 47 CFR 73.317 allows, and is never a conflict, "
    "since only a measurement can show it.",
)
_COMMON_LIMITS = (
    "Levels are worked out for products of two signals to the seventh order, and of three to the fifth. Products of "
    "four and five signals are counted without levels. Passive intermodulation in rusty metal or bad connectors, and "
    "receivers in aircraft, are not modelled.",
    "Transmitters key independently, so the chance that a product is on the air is the product of their duty cycles.",
    "The study covers the stations on file at this airport. It does not assign a channel, which ASRI does, and it is "
    "a calculation, not a measurement at the site.",
)
_MODELS = {"guidelines": "The guidelines' formula, with a second look by the cautious model", "cautious": "Cautious"}
_EMISSIONS = {"acars": "ACARS", "vdl2": "VDL 2", "fm_broadcast": "FM broadcast", "narrow_fm": "narrow FM"}
# The figures of equipment that are no part of a level, or that its name line gives.
_UNLISTED = {"name", "assumed", "relative_cost", "loss_sweep"}
_UNITS = {"dbm": "dBm", "dbc": "dBc", "db": "dB", "hz": "MHz"}
_CAPITALS = {"im": "IM", "if": "IF", "q": "Q", "mhz": "MHz", "db": "dB", **{f"iip{n}": f"IIP{n}" for n in (2, 3, 5)}}


def write_inputs(
    paper: Paper, disclosure: Disclosure, receivers: Sequence[Receiver], engine_version: str, filled_in: FilledIn
) -> None:
    snapshot, is_first = disclosure.snapshot, is_first_engine(engine_version)
    paper.section("Inputs and assumptions")
    paper.say(
        f"Engine version {engine_version}, on the records as they stood on {snapshot.taken_on.isoformat()}. Sections "
        "marked § are those of ASRI's VHF Ground Station Installation Guidelines."
    )
    paper.items([*(_FIRST_ENGINES_LIMITS if is_first else _LIMITS), *_COMMON_LIMITS])
    paper.subsection("Criteria")
    paper.table([("Criterion", 1), ("Value", 1)], _criteria_rows(snapshot.criteria, is_first), dense=True)
    known = [station for station in snapshot.stations if disclosure.is_open(station.name)]
    before = [station for station in snapshot.replaced if disclosure.is_open(station.name)]
    _write_equipment(paper, [*known, *before])
    _write_pairs(paper, snapshot)
    _write_coverage(paper, [*known, *before], snapshot.criteria)
    raised = {one.station: one for one in receivers if one.raised_db > 0}
    tables: list[tuple[str, list[Station], Mapping[str, Receiver]]] = [
        ("Proposed stations", [station for station in known if station.proposed], raised),
        ("Changed or removed stations, as they stand today", before, {}),
        ("Standing stations", [station for station in known if not station.proposed], raised),
    ]
    for title, stations, limits in tables:
        _write_stations(paper, title, stations, snapshot.criteria, limits, is_first, filled_in)
    if known or before:
        paper.say(
            "A star marks what was not stated, and so is assumed. Duty is the share of the time on the air. A station "
            "with no coverage is held to its radio's threshold, and one with no IM attenuation (IMA) has its radio's. "
            "A radio or service that was not stated is shown as its default.",
            "small",
        )
    if closed := [station for station in snapshot.stations if not disclosure.is_open(station.name)]:
        paper.subsection("Other tenants' stations")
        paper.say("Only what their antenna tags show. The coordinator's copy has their figures.", "small")
        rows = ((one.name, one.licensee, one.call_sign, channel_name(one)) for one in closed)
        paper.table([("Station", 3), ("Owner", 3), ("Call sign", 2), (">MHz", 1)], rows, dense=True)
    if snapshot.retired_antennas:
        names = ", ".join(antenna.name for antenna in snapshot.retired_antennas)
        paper.say(f"Decommissioned antennas that still stand: {names}.", "small")


def write_attachments(paper: Paper, rows: Sequence[Sequence[str]]) -> None:
    if rows:
        paper.section("Attachments")
        paper.say("The files are kept in AFC, and are no part of this report.", "small")
        paper.table([("File", 4), ("Kind", 1.6), ("On", 1.6), ("Added", 1.5), ("Description", 5)], rows)


def _criteria_rows(criteria: Criteria, is_first: bool) -> list[tuple[str, str]]:
    atc = "" if is_first else f"{criteria.atc_duty_cycle:g} for air traffic control; "
    data_links = f"{', '.join(map(format_mhz, criteria.data_link_hz))} MHz" if criteria.data_link_hz else "None"
    data_links += " (assumed)" * (criteria.data_link_hz == Criteria().data_link_hz)
    seconds = f"{3600 * criteria.conflict_probability:g} s an hour"
    return [
        *([] if is_first else [("Isolation model", _MODELS[criteria.isolation_model])]),
        *([] if is_first else [("Mast, where none is known", f"{figure(criteria.mast_ft)} ft (assumed)")]),
        ("Margin", f"{criteria.margin_db:g} dB"),
        ("Allowance taken off every computed isolation", f"{criteria.allowance_db:g} dB"),
        ("Noise or blocking may miss §1.6's isolation by", f"{criteria.noise_conflict_db:g} dB"),
        ("Interference is a conflict from a probability of", f"{criteria.conflict_probability:g}, or {seconds}"),
        ("Stations are co-located within", f"{figure(criteria.colocation_ft)} ft"),
        (
            "Duty cycle where none is given",
            f"{criteria.duty_cycle:g}; {atc}1 for ATIS, weather, navigation aids and broadcast (assumed)",
        ),
        ("Each further order of a transmitter's product is weaker by", f"{criteria.further_order_db:g} dB (assumed)"),
        ("Protected frequencies", ", ".join(f"{format_mhz(hz)} MHz" for hz in criteria.protected_hz) or "None"),
        *([] if is_first else [("Data-link channels, not offered for voice", data_links)]),
    ]


def _write_coverage(paper: Paper, stations: list[Station], criteria: Criteria) -> None:
    stated = {station.coverage for station in stations if station.receives}
    classes = [
        f"{name}, {reach.radius_nm:g} NM and {further_loss_db(name, criteria):g} dB"
        for name, reach in REACH.items()
        if name in stated
    ]
    if classes:
        paper.subsection("Coverage")
        paper.say(
            "A receiver that need not hear faint signals has its limit raised above its radio's threshold. A raised "
            "limit presumes a squelch set to match. Coverage with no star is its owner's claim. It never lowers what a "
            f"station does to others. Assumed: an aircraft sends {AIRCRAFT_DBM:g} dBm and must lead interference by "
            f"{PROTECTION_DB:g} dB, at these ranges and losses beyond free space: {'; '.join(classes)}.",
            "small",
        )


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
    if isinstance(part, Filter) and part.loss_sweep:
        yield f"{part.kind}; loss measured {_sweep_words(part.loss_sweep)}"
        if part.kind == "isolator":
            yield f"reverse loss{'*' * ('reverse_loss_db' in part.assumed)} {figure(part.reverse_loss_db)} dB"
        return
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


def _sweep_words(sweep: Sweep) -> str:
    losses_db = [loss_db for _, loss_db in sweep]
    span = f"from {figure(sweep[0][0] / 1e6, 3)} to {figure(sweep[-1][0] / 1e6, 3)} MHz"
    return f"at {len(sweep):,} points {span}: {decibels(min(losses_db))} to {decibels(max(losses_db))} dB"


def _write_pairs(paper: Paper, snapshot: Snapshot) -> None:
    if snapshot.pairs:
        paper.subsection("Surveyed and measured pairs")
        columns = [("Antenna", 2.5), ("Antenna", 2.5), (">Distance, ft", 1.2), (">Isolation, dB", 1.2), ("Sweep", 5)]
        paper.table(columns, map(_pair_row, snapshot.pairs), dense=True)


def _pair_row(pair: AntennaPair) -> tuple[str, ...]:
    sweep = f"Measured {_sweep_words(pair.isolation_sweep)}" if pair.isolation_sweep else ""
    return pair.antenna_a, pair.antenna_b, figure(pair.distance_ft), decibels(pair.isolation_db), sweep


def _write_stations(
    paper: Paper,
    title: str,
    stations: list[Station],
    criteria: Criteria,
    raised: Mapping[str, Receiver],
    is_first: bool,
    filled_in: FilledIn,
) -> None:
    if not stations:
        return
    paper.subsection(title)
    columns = [
        *(("Station", 74), ("Owner", 72), (">MHz", 36), (">W", 36), (">IMA, dB", 27)),
        *((">East, ft", 35), (">North, ft", 35), (">Up, ft", 27), ("Radio, and other particulars", 162)),
    ]

    def row(one: Station) -> tuple[str, ...]:
        assumed = filled_in.get(one.name, ()) if one.proposed else ()
        power = figure(one.power_w, 3) + "*" * ("power_w" in assumed)
        return (
            *(one.name, one.licensee, channel_name(one), power, figure(one.im_attenuation_db)),
            *(figure(feet, 1) for feet in (one.antenna.east_ft, one.antenna.north_ft, one.antenna.height_ft)),
            "; ".join(_particulars(one, _how_used(one, criteria, raised.get(one.name), is_first, assumed), assumed)),
        )

    paper.table(columns, map(row, stations), dense=True)


def _how_used(
    station: Station, criteria: Criteria, raised: Receiver | None, is_first: bool, assumed: Collection[str]
) -> Iterator[str]:
    """Its emission, duty cycle and coverage, with a star on each default. Engine 1 knew only the duty cycle."""
    if station.transmits and not is_first:
        yield _EMISSIONS.get(station.sends, station.sends) + ("" if station.emission else "*")
    if station.transmits:
        yield f"duty {duty_cycle(station, criteria):g}{'*' * (station.duty_cycle is None)}"
    if station.coverage:
        limit = f", limit raised to {decibels(raised.limit_dbm)} dBm" if raised else ""
        yield f"{station.coverage} coverage{'*' * ('coverage' in assumed)}{limit}"


def _filter(fitted: FittedFilter) -> str:
    notch = f" on {format_mhz(fitted.notch_hz)}" if fitted.notch_hz else ""
    return fitted.filter.name + notch + (" (measured)" if fitted.filter.loss_sweep else "")


def _particulars(station: Station, how_used: Iterable[str], assumed: Collection[str]) -> Iterable[str]:
    antenna, installation = station.antenna, station.installation
    expires = station.installation.licence_expires
    listens = station.rx_frequency_hz, station.rx_spacing_hz or station.spacing_hz
    stated = [
        antenna.rough and f"ROUGH position, assumed {doubt_words(antenna)}",
        station.radio.name,
        station.service + "*" * ("service" in assumed),
        station.role != "transceiver" and station.role,
        *how_used,
        station.call_sign and f"call sign {station.call_sign}",
        station.network and f"network {station.network}",
        listens[0] and f"receives on {format_channel((listens[0], listens[1]))}",
        station.offset_hz and f"offset {figure(station.offset_hz / 1000, 3)} kHz",
        *(f"{count} × {name}" if count > 1 else name for name, count in Counter(map(_filter, station.filters)).items()),
        station.cable and f"{station.cable.name}, {figure(station.cable_length_ft)} ft",
        installation.outdoor_cable_ft and f"{figure(installation.outdoor_cable_ft)} ft outdoors",
        installation.grounding_kit is not None and f"{'a' if installation.grounding_kit else 'no'} grounding kit",
        antenna.name != station.name and f"antenna {antenna.name}",
        antenna.gain_dbi != UNITY_GAIN_DBI and f"{figure(antenna.gain_dbi)} dBi",
        antenna.ground_elevation_ft is not None and f"ground at {figure(antenna.ground_elevation_ft)} ft",
        station.proposed and antenna.latitude is not None and f"at {antenna.latitude:.6f}, {antenna.longitude:.6f}",
        station.installed_on
        and f"installed {Period(station.installed_on, station.installed_by or station.installed_on)}",
        installation.licence and f"licence {installation.licence}",
        expires and f"licence expires {Period(expires, installation.licence_expires_by or expires)}",
    ]
    return (str(part) for part in stated if part)
