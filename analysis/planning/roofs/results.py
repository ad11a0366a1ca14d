"""A roof's plan as rows, as JSON and in words. It needs no database, so `afc plan` uses it too."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from analysis.rf.equipment import FittedFilter
from analysis.rf.remedies import Measure, Plan, Tally
from analysis.rf.roof_planning import Assignment, RoofPlan
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.remedies import price_sentence
from analysis.studies.display.wording import channel_name, plural, verdict_sentence
from sites.base.geometry import Position, to_position
from sites.base.radio import Channel
from sites.stations.fields import FilterChoice, StationData
from sites.stations.rows import format_filters, to_row

Json = dict[str, Any]


def records_with_plan(plan: RoofPlan, records: Iterable[StationData], origin: Position | None) -> list[StationData]:
    """Apply a plan to these stations. A position stays in the form in which it was given."""
    assignments, changed = {one.station.name: one for one in plan.assignments}, []
    for record in records:
        added = _choices(one.filter for one in plan.fittings if one.station == record.name)
        record = replace(record, filters=(*record.filters, *added))
        changed.append(_assigned(record, assignments[record.name], origin) if record.name in assignments else record)
    return changed


def _assigned(record: StationData, assignment: Assignment, origin: Position | None) -> StationData:
    station, antenna = assignment.station, assignment.station.antenna
    record = replace(record, channel=Channel(station.frequency_hz, station.spacing_hz))
    if not assignment.chose_spot:
        return record
    # There is no mast where the roof's own height is not on file, or where the stated height is kept.
    if antenna.mast_ft is not None:
        record = replace(record, above_roof_ft=round(antenna.mast_ft, 6), height_ft=None)
    if record.latitude is None or origin is None:
        return replace(record, east_ft=antenna.east_ft, north_ft=antenna.north_ft)
    latitude, longitude = to_position(origin, antenna.east_ft or 0.0, antenna.north_ft or 0.0)
    return replace(record, latitude=round(latitude, 8), longitude=round(longitude, 8))


def plan_to_json(
    plan: RoofPlan,
    records: Sequence[StationData],
    origin: Position | None,
    name_on_file: Callable[[str], str] = str,
) -> Json:
    """The plan with nothing in it that is withheld from an applicant. `records` has the proposed stations.

    Where the airport holds one radio in two forms, `name_on_file` gives both the same name.
    """
    asked = {record.name: record for record in records}
    planned = {record.name: record for record in records_with_plan(plan, records, origin)}
    stations = [_station(plan, one, asked[name := one.station.name], planned[name]) for one in plan.assignments]
    work = _work_by_radio(plan, name_on_file)
    new, measures = {one["name"] for one in stations}, [one for own in work.values() for one in own]
    fittings = [
        {
            "station": name,
            "owner": own[0].owner,
            "payers": list(dict.fromkeys(payer for one in own for payer in one.payers)),
            "filters": format_filters(_choices(one.filter for one in own)),
        }
        for name, own in work.items()
        if name not in new
    ]
    return {
        "whole": plan.is_whole,
        "summary": _summary(plan, len(measures), len(fittings)),
        "study_summary": verdict_sentence(plan.snapshot, plan.study) if plan.study else "",
        "verdict": plan.study.verdict if plan.study else None,
        "in_doubt": bool(plan.study and plan.study.in_doubt),
        "burden": plan.burden,
        "stations": stations,
        "unplaced": list(plan.unplaced),
        "fittings": fittings,
        "parts": _parts(measures, new),
        "price": _price(measures),
        "limits": list(plan.limits),
        "notes": list(plan.notes),
        "engine_version": ENGINE_VERSION,
    }


def _station(plan: RoofPlan, assignment: Assignment, asked: StationData, planned: StationData) -> Json:
    station, antenna, before = assignment.station, assignment.station.antenna, to_row(asked)
    changes = {column: value for column, value in to_row(planned).items() if value != before[column]}
    return {
        "name": station.name,
        "licensee": station.licensee,
        "frequency_mhz": channel_name(station),
        "power_w": station.power_w,
        **{name: round(getattr(antenna, name), 1) for name in ("east_ft", "north_ft", "height_ft")},
        "height_assumed": asked.height_ft is None and asked.above_roof_ft is None,
        "roof": assignment.roof,
        "chose_channel": assignment.chose_channel,
        "chose_spot": assignment.chose_spot,
        "loss_db": assignment.loss_db,
        "moved_ft": assignment.moved_ft,
        "filters": format_filters(_choices(one.filter for one in plan.fittings if one.station == station.name)),
        "changes": changes | ({"frequency_mhz": channel_name(station)} if assignment.chose_channel else {}),
    }


def _work_by_radio(plan: RoofPlan, name_on_file: Callable[[str], str]) -> dict[str, list[Measure]]:
    """A radio that stands in two forms gets each filter as often as either form needs it."""
    work: dict[str, list[Measure]] = {}
    counts = Counter[tuple[str, FittedFilter | None]]()
    for measure in plan.fittings:
        own = work.setdefault(name_on_file(measure.station), [])
        counts[measure.station, measure.filter] += 1
        if counts[measure.station, measure.filter] > sum(one.filter == measure.filter for one in own):
            own.append(measure)
    return work


def _parts(measures: Sequence[Measure], new: set[str]) -> list[Json]:
    """How many of each part, the most needed first."""
    on_planned = Counter(one.part_name for one in measures if one.station in new)
    return [
        {"part": name, "count": count, "on_planned": on_planned[name], "on_standing": count - on_planned[name]}
        for name, count in Counter(one.part_name for one in measures).most_common()
    ]


def _price(measures: Sequence[Measure]) -> str:
    """The sum for the parts, in the words of a remedy's."""
    return price_sentence(
        Plan(
            measures=tuple(measures),
            clears=True,
            burden=0,
            relative_cost=0,
            after=Tally(0, 0, None),
            remaining=(),
            effects=(),
        )
    )


def _summary(plan: RoofPlan, filters: int, standing: int) -> str:
    placed, asked = len(plan.assignments), len(plan.assignments) + len(plan.unplaced)
    if not placed:
        return "No station could be placed."
    where = f"with work on {plural(standing, 'standing radio')}" if standing else "all on the planned stations"
    takes = f"It takes {plural(filters, 'filter')}, {where}." if filters else "It takes no filter."
    if plan.is_whole:
        return f"The plan places {f'all {placed} stations' if placed > 1 else 'the station'} with no conflict. {takes}"
    return f"No whole plan was found. The best places {placed} of {plural(asked, 'station')}. {takes}"


def _choices(filters: Iterable[FittedFilter | None]) -> list[FilterChoice]:
    return [FilterChoice(one.filter.name, one.notch_hz) for one in filters if one]
