"""The criteria of an airport's studies. The bounds, the page, the API and a study's input follow from this table.

A new criterion needs a row here, a column of `Airport` with its migration, and a field of the engine's `Criteria`.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from sites.base.inputs import Input, choice, number, read_inputs
from sites.base.radio import DATA_LINK_HZ, NARROW_SPACING_HZ, WIDE_SPACING_HZ, format_channel, is_aeronautical
from sites.base.values import format_number, parse_duty_cycle, parse_frequency, parse_length_ft, parse_text
from sites.errors import InputError

STRICTNESS, ASSUMPTIONS = "How strict", "What a study assumes"
MAX_PROTECTED = 50
_ISOLATION_MODELS = {"guidelines": "ASRI's guidelines", "cautious": "Cautious"}
# A comma separates two frequencies unless it is the decimal mark of one, as in 121,5.
_ONE_FREQUENCY = re.compile(r"[0-9]+(?:\.[0-9]*|,[0-9]{1,4}(?![0-9.]))?(?: ?[kMG]?Hz)?|[^\s,;]+", re.I)


class Criterion(NamedTuple):
    """One criterion: how it is stored, typed in and shown."""

    field: str  # of `Airport`, and of the engine's `Criteria`
    default: Any
    group: str  # its heading on the page
    input: Input
    limits: tuple[float, float] | None = None  # the database checks them too
    to_input: Callable[[Any], Any] = lambda stored: stored  # as the page, the API and the audit log give it


def _figure(
    name: str, label: str, unit: str, default: float, limits: tuple[float, float], group: str, help: str, **options: Any
) -> Criterion:
    usual = f"{format_number(default)} {unit}".strip()
    help += f" The usual value is {usual}."
    return Criterion(name, default, group, number(name, label, unit, limits, help, **options), limits)


def read_protected_hz(value: object, purpose: str = "protected") -> list[int]:
    """The carriers of a list of channels, or of text such as "121.5, 123.1 and 243 MHz"."""
    if isinstance(value, list | tuple):
        parts = list(value)
    else:
        typed = parse_text(value, 2000)
        parts = [part for part in _ONE_FREQUENCY.findall(typed) if part.lower() not in ("and", "&")]
    if len(parts) > MAX_PROTECTED:
        raise InputError(f"At most {MAX_PROTECTED} frequencies can be {purpose}.")
    return sorted({parse_frequency(part).channel.carrier_hz for part in parts})


def _read_data_link_hz(value: object) -> list[int]:
    carriers_hz = read_protected_hz(value, "kept for data links")
    if outside := [hz for hz in carriers_hz if not is_aeronautical(hz)]:
        raise InputError(f"{_channel_names(outside)[0]} MHz is not in the aeronautical band.")
    return carriers_hz


def _channel_names(carriers_hz: list[int]) -> list[str]:
    """A carrier between 25 kHz channels goes by its 8.33 kHz name."""
    return [
        format_channel((hz, NARROW_SPACING_HZ if is_aeronautical(hz) and hz % WIDE_SPACING_HZ else WIDE_SPACING_HZ))
        for hz in carriers_hz
    ]


CRITERIA = (
    _figure("margin_db", "Safety margin", "dB", 6, (0, 40), STRICTNESS,
            "A product this close below its limit is a warning. Noise and blocking need this much isolation to "
            "spare. More is stricter."),
    _figure("allowance_db", "Isolation allowance", "dB", 0, (0, 40), ASSUMPTIONS,
            "Taken off every calculated isolation between antennas. 0 follows ASRI's worked example, 4.3 is for "
            "ideal dipoles, and 10 gives the 30 dB at 60 ft of ASRI §1.6. More is stricter."),
    _figure("noise_conflict_db", "Noise and blocking limit", "dB", 28, (0, 100), STRICTNESS,
            "A shortfall past this is a conflict. A smaller one is a warning between co-located antennas, or "
            "within the safety margin of a conflict. Less is stricter: 0 enforces ASRI §1.6 in full."),
    _figure("colocation_ft", "Co-location distance", "ft", 200, (1, 10_000), STRICTNESS,
            "Antennas this near to each other count as one site. More is stricter.", parse=parse_length_ft),
    _figure("conflict_probability", "Least probability of a conflict", "", 0.001, (0, 1), STRICTNESS,
            "Products that disturb a receiver for less than this share of the time, alone and together, are only "
            "warnings. 0.001 is 3.6 seconds an hour. Less is stricter."),
    _figure("duty_cycle", "Duty cycle where none is stated", "", 0.05, (0.001, 1), ASSUMPTIONS,
            "The share of a busy hour that a transmitter is on the air, like 0.05 or 5%. Air traffic control has its "
            "own. An assumed figure. More is stricter.", parse=parse_duty_cycle),
    _figure("atc_duty_cycle", "ATC duty cycle where none is stated", "", 0.2, (0.001, 1), ASSUMPTIONS,
            "The share of a busy hour that a transmitter of air traffic control is on the air, like 0.2 or 20%. An "
            "assumed figure. More is stricter.", parse=parse_duty_cycle),
    Criterion("isolation_model", "guidelines", ASSUMPTIONS, choice(
        "isolation_model", "Isolation model", _ISOLATION_MODELS,
        "Cautious isolation adds the antennas' gain and the roof's reflection, and is stricter. With the guidelines' "
        "formula, what is a conflict only when cautious is a warning. Both are calculated, and a measured "
        "isolation replaces them. The usual model is the guidelines'.")),
    _figure("mast_ft", "Mast height where none is known", "ft", 6, (0, 100), ASSUMPTIONS,
            "How far above its roof an antenna stands, for cautious isolation. An assumed figure. Less is stricter.",
            parse=parse_length_ft),
    _figure("ramp_loss_db", "Further loss on the ramp", "dB", 20, (0, 80), ASSUMPTIONS,
            "What an aircraft's signal loses beyond free space on its way to a receiver with ramp coverage. An "
            "assumed figure. More is stricter."),
    _figure("flight_loss_db", "Further loss in flight", "dB", 10, (0, 80), ASSUMPTIONS,
            "The same for every other coverage. An assumed figure. More is stricter."),
    _figure("further_order_db", "Loss for each further order", "dB", 5, (0, 30), ASSUMPTIONS,
            "How much weaker a transmitter's product is for each order above the third. An assumed figure. Less "
            "is stricter."),
    Criterion("protected_hz", (121_500_000, 123_100_000, 243_000_000), "", Input(
        "protected_mhz", "Protected frequencies", read_protected_hz,
        "A third-order product of co-located transmitters on one of these is always reported, with or without a "
        "receiver on file. Separate them with commas or spaces. The usual ones are 121.5, 123.1 and 243.",
        blank=[], unit="MHz", show=", ".join, kind="frequencies"), to_input=_channel_names),
    Criterion("data_link_hz", DATA_LINK_HZ, "", Input(
        "data_link_hz", "Data-link channels", _read_data_link_hz,
        "These are never offered for voice, and voice proposed on one gets advice. The usual ones are assumed, from a "
        f"public list of what listeners hear: {', '.join(_channel_names(list(DATA_LINK_HZ)))}.",
        blank=[], unit="MHz", show=lambda carriers_hz: ", ".join(_channel_names(carriers_hz)), kind="carriers")),
)  # fmt: skip
CRITERION_INPUTS = tuple(criterion.input for criterion in CRITERIA)
DEFAULTS = {criterion.field: criterion.default for criterion in CRITERIA}


def read_criteria(raw: Mapping[str, object]) -> dict[str, Any]:
    """Validate the criteria that are given, and return them by field."""
    given = read_inputs(raw, CRITERION_INPUTS, partial=True)
    return {one.field: given[one.input.name] for one in CRITERIA if one.input.name in given}


def for_engine(criteria: Mapping[str, Any]) -> dict[str, Any]:
    """As arguments of the engine's `Criteria`, which is frozen and so takes tuples."""
    return {field: tuple(value) if isinstance(value, list) else value for field, value in criteria.items()}
