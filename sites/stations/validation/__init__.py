"""The one validation path. Every station passes through here, from a form, a file or the API."""

from collections.abc import Iterable, Mapping, Sequence

from sites.base.radio import FM_BAND_HZ, is_aeronautical
from sites.base.values.text import did_you_mean, quoted
from sites.errors import FieldErrors
from sites.stations.fields import FIELDS, PLACE_COLUMNS, POSITION_COLUMNS, StationData
from sites.stations.validation.antennas import check_names, share_antennas
from sites.stations.validation.cells import read_row
from sites.stations.validation.confirmations import CONFIRMABLE, without_lapsed
from sites.stations.validation.context import AntennaSite, Cleaned, Draft, Notice, StationContext, antenna_sites
from sites.stations.validation.equipment import check_equipment
from sites.stations.validation.positions import check_located, check_own_position
from sites.stations.validation.roofs import check_on_roof, check_place_names

__all__ = ["AntennaSite", "Cleaned", "Notice", "StationContext", "antenna_sites", "clean_station", "clean_stations"]

_LOWEST_UHF_HZ = 400_000_000  # of land mobile; below it lies the military air band


def clean_station(raw: Mapping[str, object], context: StationContext) -> Cleaned:
    """One station from its values by public column name. FieldErrors holds all that is wrong with it."""
    (outcome,) = clean_stations([raw], context)
    if isinstance(outcome, FieldErrors):
        raise outcome
    return outcome


def clean_stations(
    raws: Iterable[Mapping[str, object]], context: StationContext, labels: Sequence[str] = ()
) -> list[Cleaned | FieldErrors]:
    """Stations of one airport, checked alone and against each other. There is one outcome for each, in order.

    `labels` are what one row's error calls another: "station 1", "station 2" and so on unless given.
    """
    drafts = []
    for index, raw in enumerate(raws):
        label = labels[index] if labels else f"station {index + 1}"
        if not isinstance(raw, Mapping):
            drafts.append(Draft(label, errors={"name": ["A station must be an object of fields and values."]}))
            continue
        draft = read_row(raw, context, label)
        _check_airport(draft, context)
        _settle_service(draft, context)
        _check_declarations(draft, context)
        check_equipment(draft, context)
        check_own_position(draft, context)
        check_place_names(draft, context)
        drafts.append(draft)
    check_names(drafts)
    share_antennas(drafts, context)
    return [_finish(draft, context) for draft in drafts]


def _finish(draft: Draft, context: StationContext) -> Cleaned | FieldErrors:
    if draft.values:
        check_located(draft, context)
        check_on_roof(draft, context)
        _check_power(draft, context)
    if draft.errors:
        return FieldErrors(draft.errors)
    values = {FIELDS[column].attribute: value for column, value in draft.values.items()}
    values["offset_hz"] = round(values.get("offset_hz", 0) * 1000)
    station = StationData(**values)
    for key in dict(station.confirmed_values).keys() - CONFIRMABLE:
        draft.note("confirmed_values", f"{quoted(key)} was left out. It is not one of: {', '.join(CONFIRMABLE)}.")
    return Cleaned(without_lapsed(station), tuple(draft.notices))


def _check_airport(draft: Draft, context: StationContext) -> None:
    code = draft.values.get("airport", "").upper()
    if code and context.airport and code not in (context.airport, *context.airport_aliases):
        draft.refuse("airport", f"{quoted(code)} is another airport than {context.airport}.")
    draft.values["airport"] = context.airport or code


def _settle_service(draft: Draft, context: StationContext) -> None:
    """The default, enroute, cannot be true of a table's row outside the aeronautical band."""
    channel = draft.values.get("frequency_mhz")
    if not context.is_table or draft.gave("service") or not channel:
        return
    hz = channel.carrier_hz
    if not any(is_aeronautical(one.carrier_hz) for one in (channel, *draft.values["other_frequencies_mhz"])):
        service = "broadcast" if FM_BAND_HZ[0] <= hz < FM_BAND_HZ[1] else "uhf" if hz >= _LOWEST_UHF_HZ else "other"
        draft.values["service"] = service
        draft.note("frequency_mhz", f"It is outside the aeronautical band, so the service was taken to be “{service}”.")


def _check_declarations(draft: Draft, context: StationContext) -> None:
    for rule, _ in draft.values.get("declarations", ()):
        if context.declarable is not None and rule not in context.declarable:
            hint = did_you_mean(rule, context.declarable)
            draft.refuse("declarations", f"{quoted(rule)} is no rule that can be declared.{hint}")


def _check_power(draft: Draft, context: StationContext) -> None:
    """Public lists give neither position nor power. With no position no level is worked out, so none is missed."""
    if draft.gave("power_w") or "role" in draft.errors or draft.values.get("role") == "receiver":
        return
    placed = draft.gave(*POSITION_COLUMNS, *PLACE_COLUMNS)
    if placed or context.require_position or draft.values.get("status") == "proposed":
        draft.refuse("power_w", "A transmitter's power is needed. If it only listens, set its role to receiver.")
