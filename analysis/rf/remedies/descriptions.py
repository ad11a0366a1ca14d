"""Puts remedies into words: what to do and why, who pays, what it costs in signal, and the summary and notes."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from analysis.rf.inputs import Roof, Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.paths.losses import cable_loss_db, filter_loss_db
from analysis.rf.paths.propagation import free_space_loss_db
from analysis.rf.paths.roofs import roof_under
from analysis.rf.planning.candidates import sharing_sentence
from analysis.rf.products import formula
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.optimizer import without
from analysis.rf.remedies.options import BURDENS, added_loss_db
from analysis.rf.remedies.plans import Effect, Harm, Measure, Measures, Plan, Spot, Tally, with_measures
from analysis.rf.remedies.ranges import range_notes
from analysis.rf.remedies.rows import OpenFinding
from analysis.rf.remedies.tracker import FindingKey, Tracker
from analysis.rf.results import Finding
from analysis.rf.rules.specification import radio_specification
from sites.base.radio import (
    ENROUTE_HZ,
    GULF_RESTRICTED_HZ,
    UNITY_GAIN_DBI,
    block_hz,
    format_channel,
    format_feet,
    format_mhz,
    format_watts,
)

AIRCRAFT_MILES = 200.0  # ASRI §2.2.1's own case: 20 W gives −82 dBm there

_NO_CONFLICT = "There is no conflict to clear."
_LAST_RESORT = "No plan within the limits was found on its own channel. ASRI has to assign the new one."
_NOT_YET_BUILT = "The station is not yet built, so a new channel costs little. ASRI has to assign it."
_PAIRS_NAMED = 3


def describe_measures(
    snapshot: Snapshot,
    tracker: Tracker,
    chosen: Measures,
    before: Mapping[FindingKey, Finding],
    retunings: Measures = (),
    *,
    light: bool = False,
) -> tuple[Measure, ...]:
    """Fill in each measure's text, reason, owner, payers and the number of conflicts that it ends.

    `tracker` already has the retunings, which lead the list because the other measures are chosen for them. With
    `light` they were taken to lighten the plan, and not as the last resort.
    """
    stations = {station.name: station for station in snapshot.stations}
    conflicts = {key for key, finding in before.items() if finding.severity == "conflict"}
    left = [len(conflicts & tracker.conflicts(chosen[:stop])) for stop in range(len(chosen) + 1)]
    left = [max(left[stop:]) for stop in range(len(left))]  # one that comes back was not ended
    ended = len(conflicts) - left[0]
    measures = []
    for retuning in retunings:
        station = stations[retuning.station]
        payers = (station.licensee,) if station.licensee else ()
        text, reason = _text(retuning, station, ()), _retuning_reason(retuning, tracker.snapshot, light)
        measures.append(
            replace(retuning, owner=station.licensee, payers=payers, text=text, reason=reason, clears=ended)
        )
        ended = 0
    for place, measure in enumerate(chosen):
        rest = without(chosen, measure)
        rows = _needed_for(tracker, rest, chosen)
        keys = [tracker.keys[row] for row in rows]
        keys = [key if key in before else tracker.combined_key(row) for row, key in zip(rows, keys, strict=True)]
        findings = [before[key] for key in dict.fromkeys(keys) if key in before]
        measure = described(snapshot, measure, chosen[:place], list(tracker.open_findings(rest, rows)), findings)
        reason = ("Still needed on the new channel: " if retunings else "") + measure.reason
        if snapshot.is_proposal and (others := len({key[1] for key in keys}) - 1) > 0:
            reason += f" It is needed for {_counted(others, 'more receiver')} too."
        measures.append(replace(measure, reason=reason, clears=left[place] - left[place + 1]))
    return tuple(measures)


def described(
    snapshot: Snapshot, measure: Measure, earlier: Measures, causes: Sequence[OpenFinding], findings: Sequence[Finding]
) -> Measure:
    """Fill in a measure's owner, text and reason, and as its payers those responsible for some findings."""
    station = next(one for one in snapshot.stations if one.name == measure.station)
    return replace(
        measure,
        owner=station.licensee,
        payers=_payers(snapshot, measure, station, findings),
        text=_text(measure, station, earlier, snapshot.roofs),
        reason=_reason(measure, causes),
    )


def _retuning_reason(retuning: Measure, retuned: Snapshot, light: bool) -> str:
    return f"{_NOT_YET_BUILT if light else _LAST_RESORT} {sharing_sentence(retuned, retuning.station)}".strip()


def _needed_for(tracker: Tracker, rest: Measures, chosen: Measures) -> list[int]:
    """The rows that would be open without a measure, the worst first; failing those, the rows that it eases."""
    without_db, with_db = tracker.open_db(rest), tracker.open_db(chosen)
    needed = (without_db > 0) & (with_db == 0)
    rows = np.flatnonzero(needed if needed.any() else without_db > with_db)
    return sorted(rows.tolist(), key=lambda row: -without_db[row])


def _payers(snapshot: Snapshot, measure: Measure, station: Station, findings: Sequence[Finding]) -> tuple[str, ...]:
    """ASRI §1: those responsible for the findings that call for the measure, whoever owns the radio."""
    if station.proposed and measure.kind in ("move", "power"):
        return (station.licensee,) if station.licensee else ()
    named = Counter(licensee for finding in findings for licensee in finding.responsible).most_common()
    if not snapshot.is_proposal:  # where dates are missing every party is named, and a list of them all says nothing
        return tuple(licensee for licensee, count in named if 2 * count > len(findings) or count == named[0][1])
    applicants = dict.fromkeys(one.licensee for one in snapshot.stations if one.proposed and one.licensee)
    return tuple(licensee for licensee, _ in named) or tuple(applicants)


def _reason(measure: Measure, open_findings: Sequence[OpenFinding]) -> str:
    if not open_findings:
        return ""
    finding = next((one for one in open_findings if one.work_site.station.name == measure.station), open_findings[0])
    product = formula(zip(finding.coefficients, (source.name for source in finding.sources), strict=True))
    origin, cause = finding.origin.name, MECHANISM_BY_NAME[finding.mechanism].wording.cause
    host = f"the transmitter of {origin}"
    reason = cause.format(product=product, sources=origin, host=host, victim=finding.victim.name) + "."
    if measure.filter and finding.work_site.station.name != measure.station:
        reason += " The filter's own loss weakens that."
    return reason


def measure_texts(station: Station, measures: Measures) -> tuple[str, ...]:
    """Say what to do, for each of some measures on one station."""
    return tuple(_text(measure, station, measures[:place]) for place, measure in enumerate(measures))


def _text(measure: Measure, station: Station, earlier: Measures, roofs: Sequence[Roof] = ()) -> str:
    name = f"{station.name} ({station.licensee})" if station.licensee else station.name
    if measure.spot:
        return _move_text(measure.spot, station, name, roof_under(roofs, station.antenna))
    if measure.radio:
        figures = radio_specification(measure.radio, transmits=station.transmits, receives=station.receives)
        return f"Replace the radio of {name} with one that meets these figures (type {measure.radio.name}): {figures}."
    if measure.frequency_hz:
        old, new = (format_channel((hz, station.spacing_hz)) for hz in (station.frequency_hz, measure.frequency_hz))
        return f"Change {name} from {old} to {new} MHz."
    if not measure.filter:
        return f"Turn {name} down to {format_watts(measure.power_w or 0.0)} W."
    part, notch_hz = measure.filter.filter, measure.filter.notch_hz
    noun = {"bandpass": "bandpass filter", "notch": "notch filter", "crystal": "crystal filter"}.get(
        part.kind, part.kind
    )
    plain = part.name.capitalize() == part.name and part.kind in part.name.lower()
    what = part.name.lower() if plain else f"{noun} of type {part.name}"
    if part.kind == "attenuator":
        loss = f"{part.insertion_loss_db:g} dB"
        what = f"receive attenuator of {loss}{'' if part.name == f'Attenuator {loss}' else f', type {part.name},'}"
    again = any(one.station == measure.station and one.filter == measure.filter for one in earlier)
    article = "another" if again or measure.filter in station.filters else "an" if what[0] in "aeiou" else "a"
    path = {"isolator": "the transmit path of ", "crystal": "the receive path of "}.get(part.kind, "")
    tuning = f", tuned to reject {format_mhz(notch_hz)} MHz" if notch_hz else ""
    return f"Fit {article} {what} to {path}{name}{tuning}."


def _move_text(spot: Spot, station: Station, name: str, roof: Roof | None) -> str:
    antenna = station.antenna
    mast_ft = antenna.moved_to(*spot).mast_ft
    above_ft, base = (spot.height_ft, "ground") if mast_ft is None else (mast_ft, "roof")
    height = f"{format_feet(above_ft)} ft above the {base}"
    if antenna.doubt_ft:  # nobody knows just where it would be, so no shift can be given
        place = f"{_way(spot.east_ft, spot.north_ft) or '0 ft east'} of the reference point"
        up = "" if antenna.height_doubt_ft and mast_ft is None else f", {height}"
        return f"Put the antenna of {name} {f'on {roof.name}, ' if roof else ''}{place}{up}."
    old = antenna.east_ft or 0.0, antenna.north_ft or 0.0, antenna.height_ft or 0.0
    east_ft, north_ft, up_ft = (round(new_ft - old_ft, 1) for new_ft, old_ft in zip(spot, old, strict=True))
    across = _way(east_ft, north_ft)
    rise = f"{format_feet(up_ft)} ft, to {height}"
    if not across:
        return f"Raise the antenna of {name} by {rise}."
    staying = f", staying on {roof.name}" if roof else ""
    return f"Move the antenna of {name} {across}{staying}{f', and raise it by {rise}' if up_ft else ''}."


def _way(east_ft: float, north_ft: float) -> str:
    legs = (round(north_ft, 1), "north", "south"), (round(east_ft, 1), "east", "west")
    return " and ".join(f"{format_feet(abs(ft))} ft {ahead if ft > 0 else back}" for ft, ahead, back in legs if ft)


def effects(snapshot: Snapshot, measures: Measures) -> Iterator[Effect]:
    """Yield what new filters and less power cost each station in signal."""
    changed = {measure.station for measure in measures if measure.filter or measure.kind == "power"}
    for old in sorted((one for one in snapshot.stations if one.name in changed), key=lambda one: one.name):
        [new] = with_measures([old], measures)
        transmit_db = round(added_loss_db(measures, new, "transmit"), 2) if old.transmits else 0.0
        receive_db = round(added_loss_db(measures, new, "receive"), 2) if old.receives else 0.0
        before_dbm, after_dbm = _aircraft_dbm(old), _aircraft_dbm(new)
        losses = [f"{db:g} dB {way}" for db, way in ((transmit_db, "sending"), (receive_db, "receiving")) if db]
        text = f"{old.name} loses {' and '.join(losses)} in its new filters." if losses else ""
        if before_dbm is not None and after_dbm is not None and after_dbm != before_dbm:
            levels = f"{after_dbm:.1f} dBm, against {before_dbm:.1f} dBm now".replace("-", "−")
            text += f" An aircraft {AIRCRAFT_MILES:g} miles off, in line of sight, hears {old.name} at {levels}."
        yield Effect(
            station=old.name,
            transmit_loss_db=transmit_db,
            receive_loss_db=receive_db,
            aircraft_miles=AIRCRAFT_MILES,
            aircraft_before_dbm=before_dbm,
            aircraft_after_dbm=after_dbm,
            text=text.strip() or f"{old.name} loses no signal.",
        )


def _aircraft_dbm(station: Station) -> float | None:
    """The station's carrier at a unity-gain antenna on an aircraft, in free space (ASRI §2.2.1, §2.2.5)."""
    if not station.transmits or not station.power_w:
        return None
    hz = station.frequency_hz
    feed_db = cable_loss_db(station.cable, station.cable_length_ft, hz)
    feed_db += sum(filter_loss_db(fitted, hz, hz) for fitted in station.filters)
    sent_dbm = 30 + 10 * math.log10(station.power_w) - feed_db + station.antenna.gain_dbi - UNITY_GAIN_DBI
    return round(sent_dbm - free_space_loss_db(AIRCRAFT_MILES * 5280, hz), 2)


def proposal_summary(before: Tally, plans: Sequence[Plan]) -> str:
    """Say in a sentence or two how far the plans clear a proposal."""
    if not before.conflicts:
        return _NO_CONFLICT
    if not plans:
        return f"No measure within the limits clears {'the conflict' if before.conflicts == 1 else 'any conflict'}."
    best = plans[0]
    measures = _counted(len(best.measures), "measure")
    if not best.clears:
        return (
            f"No plan was found that clears every conflict. The best takes {measures}, and leaves "
            f"{best.after.conflicts:,} of {before.conflicts:,}."
        )
    how = f"{measures}{', with a new frequency' if best.changes_frequency else ''}"
    if len(plans) == 1:
        return f"One plan clears {_all(before.conflicts)}. It takes {how}."
    lightest = "lightest" if best.burden == min(plan.burden for plan in plans) else "first"
    text = f"{len(plans)} plans each clear {_all(before.conflicts)}. The {lightest} takes {how}."
    keeping = next((plan for plan in plans if plan.lightest_keeping_frequency), None)
    if keeping and best.changes_frequency:
        text += f" The lightest that keeps the frequency takes {_counted(len(keeping.measures), 'measure')}."
    return text


def airport_summary(before: Tally, harm: Harm, plans: Sequence[Plan], accepted: int = 0) -> str:
    """Say how much of an airport's disturbed time the plan removes, and how many of its conflicts."""
    if accepted and accepted == before.conflicts:
        return "No work is planned, since every conflict here is accepted."
    if accepted and not plans:
        return "No measure within the limits eases a conflict that is not accepted."
    if not plans:
        return proposal_summary(before, plans)
    [plan] = plans
    remove = f"{_counted(len(plan.measures), 'measure')} remove{'s' if len(plan.measures) == 1 else ''}"
    if plan.clears:
        return f"{remove} {_all(before.conflicts)}."
    saved = 1 - plan.harm.total_s_per_hour / harm.total_s_per_hour if plan.harm and harm.total_s_per_hour else 0.0
    share = f"{math.floor(100 * saved)}%" if saved >= 0.01 else "under 1%"
    return (
        f"{remove} {share} of the time for which receivers here are disturbed. "
        f"Conflicts go from {before.conflicts:,} to {plan.after.conflicts:,}."
    )


def accepted_notes(before: Tally, accepted: int) -> tuple[str, ...]:
    if not 0 < accepted < before.conflicts:
        return ()
    are = "is" if accepted == 1 else "are"
    return (f"{accepted:,} of the {before.conflicts:,} conflicts {are} accepted. Work is planned only for the rest.",)


def same_channel_notes(conflicts: Sequence[Finding]) -> tuple[str, ...]:
    """Say why a whole airport's plan does nothing for the stations that are on one channel."""
    pairs = sorted({" and ".join(sorted(one.parties)) for one in conflicts if one.mechanism == "co_channel"})
    if not pairs:
        return ()
    more = f"; and {_counted(len(pairs) - _PAIRS_NAMED, 'more pair')}" if len(pairs) > _PAIRS_NAMED else ""
    return (
        f"Nothing here ends the conflict between stations on one channel ({'; '.join(pairs[:_PAIRS_NAMED])}{more}). "
        "No filter separates them, and a plan for a whole airport changes no frequency. Propose another channel for "
        "one of each pair, or give both the same network if they share it by agreement.",
    )


def finding_summary(finding: Finding, plans: Sequence[Plan]) -> str:
    """Say how many ways there are to end one finding, or why there is none."""
    if plans:
        ways = "is one way" if len(plans) == 1 else f"are {len(plans)} ways"
        return f"There {ways} to end this {finding.severity} without making a conflict new or worse."
    if finding.level_dbm is None:
        return "This finding has no level, so no filter or move can be shown to end it."
    return f"Nothing was found within the limits that ends this {finding.severity} without causing a conflict."


def plan_notes(
    snapshot: Snapshot, limits: Limits, plans: Sequence[Plan], unsolved: Sequence[Finding] = ()
) -> tuple[str, ...]:
    """List what the search could not cover, and what must still be checked."""
    texts = []
    if unlocated := sum(not station.antenna.located for station in snapshot.stations):
        texts.append(f"The check is incomplete: it has no levels for {_counted(unlocated, 'unlocated station')}.")
    if snapshot.left_out:
        texts.append(
            f"The check is incomplete: it lacks {_counted(len(snapshot.left_out), 'row')} left out of an import."
        )
    if unconfirmed := len(snapshot.to_confirm):
        texts.append(f"The check rests on {_counted(unconfirmed, 'figure')} that nobody has confirmed.")
    conflicts = [finding for finding in unsolved if finding.severity == "conflict"]
    in_conflict = {name for finding in conflicts for name in finding.parties}
    for station in snapshot.stations:
        if station.proposed and station.network and station.name in in_conflict and not limits.change_networked:
            texts.append(f"{station.name} is networked, so no other frequency was tried. A coordinator can allow that.")
    if any(finding.mechanism == "co_channel" for finding in conflicts):
        texts.append("No filter separates two stations on one channel: they need a shared network, or another channel.")
    used_hz = {block_hz(hz) for one in snapshot.stations for hz, _ in one.channels}
    if conflicts and used_hz >= {*ENROUTE_HZ} - {GULF_RESTRICTED_HZ}:
        texts.append("Every enroute channel is in use at this airport, so there is no free one to change to.")
    kinds = {measure.kind for plan in plans for measure in plan.measures}
    if "attenuator" in kinds:
        texts.append("An attenuator rests on the station's stated coverage, whose figures are assumed.")
    if "move" in kinds:
        texts.append(
            "A new spot keeps the spacing rule. Check on site that it can be built, and how long its cable is."
        )
    proposed = [one for one in snapshot.stations if one.proposed]
    changes = [pair for plan in plans for pair in zip(proposed, with_measures(proposed, plan.measures), strict=True)]
    texts += range_notes(changes, snapshot.criteria)
    if any(plan.lightest_of_all for plan in plans):
        if not any(plan.lightest_keeping_frequency for plan in plans):
            texts.append("No plan was found within the limits that keeps the frequency and clears every conflict.")
    elif (
        snapshot.is_proposal
        and plans
        and "frequency" not in kinds
        and min(plan.burden for plan in plans) > BURDENS["frequency"]
    ):
        texts.append("Even the lightest plan on this frequency is heavy: weigh another channel.")
    if "frequency" in kinds:
        texts.append("A new frequency is checked only against the airports on file. ASRI assigns the channel.")
    return tuple(texts)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _all(conflicts: int) -> str:
    return {1: "the conflict", 2: "both conflicts"}.get(conflicts, f"all {conflicts:,} conflicts")
