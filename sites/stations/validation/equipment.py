"""Check a station's radio, filters and cable against the catalogue."""

import re
from collections.abc import Mapping
from typing import Any

from sites.base.figures import figure
from sites.base.radio import Channel
from sites.base.values import format_mhz
from sites.base.values.patterns import regex
from sites.base.values.text import nearest, quoted, squashed
from sites.equipment.catalogue import Catalogue, Entry
from sites.errors import InputError
from sites.stations.fields import FilterChoice
from sites.stations.rows import MAX_FILTERS
from sites.stations.validation.context import Draft, StationContext

_COUNTED = regex(r"([1-9]) ?[x×] (.+)", re.I)  # "2 x C2037 3.2 dB"


def check_equipment(draft: Draft, context: StationContext) -> None:
    catalogue = context.catalogue
    for column, entries in (("radio", catalogue.radios), ("cable", catalogue.cables)):
        if column in draft.values:
            try:
                draft.values[column] = _catalogue_name(draft.values[column], entries, column, draft)
            except InputError as error:
                if column == "radio" and context.is_table:
                    _keep_as_model(draft)
                else:
                    draft.refuse(column, str(error))
    _check_model(draft, catalogue)
    _check_band(draft, catalogue.radios)
    _check_filters(draft, catalogue.filters)
    _check_cable(draft)


def _catalogue_name(text: str, entries: Mapping[str, Entry], column: str, draft: Draft) -> str:
    if text in entries:
        return text
    key = squashed(text)
    if len(same := [name for name in entries if squashed(name) == key]) == 1:
        return same[0]
    # "LDF4" is how the guidelines themselves write LDF4-50A.
    if column == "cable" and len(short := [name for name in entries if squashed(name.rpartition("-")[0]) == key]) == 1:
        draft.note(column, f"{quoted(text)} was read as {short[0]}.")
        return short[0]
    names = ", ".join(f"“{name}”" for name in nearest(text, entries, count=3, cutoff=0))
    hint = f" The nearest: {names}." if names else ""
    raise InputError(f"The catalogue has no {column.removesuffix('s')} {quoted(text)}.{hint}")


def catalogue_radio(model: str, radios: Mapping[str, Entry]) -> str:
    """The type that a make and model names, apart from case and punctuation. Empty if it names none."""
    same = [model] if model in radios else [name for name in radios if squashed(name) == squashed(model)]
    return same[0] if len(same) == 1 else ""


def without_tied_type(stored: Mapping[str, Any], changes: Mapping[str, object], catalogue: Catalogue) -> dict[str, Any]:
    """A stored row, less a radio type that it has only by its make and model, if the changes state that anew."""
    is_tied = stored.get("radio") == catalogue.tied_radio(stored.get("radio_model") or "")
    return dict(stored) | ({"radio": ""} if is_tied and "radio_model" in changes else {})


def _keep_as_model(draft: Draft) -> None:
    """A table's radio that the catalogue lacks is a make and model."""
    model, other = draft.values.pop("radio"), draft.values.get("radio_model", "")
    if squashed(model) not in squashed(other):
        draft.values["radio_model"] = model
        if other:
            draft.note("radio", f"{quoted(model)} is kept as its make and model, in place of {quoted(other)}.")


def _check_model(draft: Draft, catalogue: Catalogue) -> None:
    """A make and model that names a catalogue type, or is tied to one, is that type unless another is chosen."""
    radios = catalogue.radios
    if not (model := draft.values.get("radio_model")):
        return
    named = catalogue_radio(model, radios)
    if named and draft.values.setdefault("radio", named) == named:
        del draft.values["radio_model"]
    elif named:
        draft.note("radio_model", f"It is studied as its radio type, {draft.values['radio']}, and not as {named}.")
    elif tied := catalogue.tied_radio(model):
        draft.values.setdefault("radio", tied)
    elif not draft.gave("radio"):
        near = "".join(f" Did you mean “{name}”?" for name in nearest(model, radios, count=1, cutoff=0.8))
        draft.note("radio_model", f"The catalogue has no {quoted(model)}, so it is studied as a typical radio.{near}")


def _channels(draft: Draft) -> list[Channel]:
    main = draft.values.get("frequency_mhz")
    return [main, *draft.values["other_frequencies_mhz"]] if main else []


def _check_band(draft: Draft, radios: Mapping[str, Entry]) -> None:
    radio = radios.get(draft.values.get("radio", ""))
    if radio and not all(radio["band_low_hz"] <= hz <= radio["band_high_hz"] for hz, _ in _channels(draft)):
        band = f"{format_mhz(radio['band_low_hz'])} to {format_mhz(radio['band_high_hz'])} MHz"
        draft.note("radio", f"{radio['name']} is made for {band}, and this station is outside that band.")


def _check_filters(draft: Draft, entries: Mapping[str, Entry]) -> None:
    filters: list[FilterChoice] = []
    for text, notch_hz in draft.values.get("filters", ()):
        counted = None if text in entries else _COUNTED.fullmatch(text)
        try:
            name = _catalogue_name(counted[2] if counted else text, entries, "filters", draft)
            _check_notch(entries[name], notch_hz, draft)
        except InputError as error:
            draft.refuse("filters", str(error))
        else:
            filters += [FilterChoice(name, notch_hz)] * (int(counted[1]) if counted else 1)
    if len(filters) > MAX_FILTERS:
        draft.refuse("filters", f"A station can have {MAX_FILTERS} filters at most.")
    draft.values["filters"] = tuple(filters)


def _check_notch(entry: Entry, notch_hz: int | None, draft: Draft) -> None:
    name = entry["name"]
    if entry["kind"] != "notch":
        if notch_hz is not None:
            raise InputError(f"{name} is no notch, so it takes no frequency: it is tuned to the station's own.")
        return
    if notch_hz is None:
        raise InputError(f"A notch needs the frequency that it rejects, like “{name} @ 130.400”.")
    least_hz = entry.get("min_notch_offset_hz") or 1
    for channel in filter(None, (*_channels(draft), draft.values.get("rx_frequency_mhz"))):
        if abs(notch_hz - channel.carrier_hz) < least_hz:
            raise InputError(
                f"A notch at {format_mhz(notch_hz)} is too near the station's own {format_mhz(channel.carrier_hz)}: "
                f"{name} must be at least {least_hz / 1000:g} kHz away."
            )


def _check_cable(draft: Draft) -> None:
    length_ft, outdoor_ft = draft.values.get("cable_length_ft"), draft.values.get("outdoor_cable_ft")
    if draft.gave("cable") and not draft.gave("cable_length_ft"):
        draft.refuse("cable_length_ft", "A cable needs its length, or its loss cannot be counted.")
    if length_ft and not draft.gave("cable"):
        draft.note("cable", "There is a cable length but no cable type, so no cable loss is counted.")
    if length_ft is not None and outdoor_ft is not None and outdoor_ft > length_ft:
        draft.refuse("outdoor_cable_ft", f"It is more than the whole cable's {figure(length_ft)} ft.")
