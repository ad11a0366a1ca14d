"""A plan as changes to the rows of a station table. It needs no database, so `afc remedy` uses it too."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

from analysis.rf.remedies import Measure, Plan, Spot
from sites.base.geometry import Position, to_local_ft, to_position
from sites.errors import InputError
from sites.stations.fields import FilterChoice, StationData
from sites.stations.rows import to_row

_UNMOVED_FT = 0.01


def records_with_plan(plan: Plan, records: Iterable[StationData], origin: Position | None) -> tuple[StationData, ...]:
    """Applies a plan to these stations. A measure on a station that is not among them is skipped."""
    return tuple(
        reduce(lambda changed, measure: _with_measure(changed, measure, origin), plan.measures, record)
        for record in records
    )


def row_changes(plan: Plan, records: Sequence[StationData], origin: Position | None) -> dict[str, dict[str, Any]]:
    """For each station that the plan changes, the new values by column."""
    changes = {}
    for old, new in zip(records, records_with_plan(plan, records, origin), strict=True):
        if new != old:
            row = to_row(old)
            changes[old.name] = {column: value for column, value in to_row(new).items() if value != row[column]}
    return changes


def _with_measure(record: StationData, measure: Measure, origin: Position | None) -> StationData:
    if measure.spot:
        return _moved(record, measure.spot, origin) if record.antenna == measure.antenna else record
    if record.name != measure.station:
        return record
    if measure.filter:
        added = FilterChoice(measure.filter.filter.name, measure.filter.notch_hz)
        return replace(record, filters=(*record.filters, added))
    if measure.radio:
        return replace(record, radio=measure.radio.name, im_attenuation_db=None)
    if measure.frequency_hz:
        return replace(record, channel=record.channel._replace(carrier_hz=measure.frequency_hz), rx_channel=None)
    return replace(record, power_w=measure.power_w)


def _moved(record: StationData, spot: Spot, origin: Position | None) -> StationData:
    """A position stays in the form in which it was given."""
    record = replace(record, height_ft=spot.height_ft)
    if record.latitude is None or record.longitude is None:
        return replace(record, east_ft=round(spot.east_ft, 6), north_ft=round(spot.north_ft, 6))
    if origin is None:
        raise InputError(f"{record.name} has a latitude and longitude, but the airport's position is not known.")
    east_ft, north_ft = to_local_ft(origin, Position(record.latitude, record.longitude))
    if max(abs(east_ft - spot.east_ft), abs(north_ft - spot.north_ft)) < _UNMOVED_FT:
        return record
    latitude, longitude = to_position(origin, spot.east_ft, spot.north_ft)
    return replace(record, latitude=round(latitude, 8), longitude=round(longitude, 8))
