"""The figures of each kind of equipment, and the checks that they make sense together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sites.base.inputs import Input, choice, number, text, yes_no
from sites.base.values import format_number, parse_offset_hz, parse_text
from sites.base.values.frequencies import HZ_PER_UNIT
from sites.base.values.text import quoted
from sites.equipment.curves import format_curve, read_curve
from sites.equipment.models import FILTER_KINDS, RANGES, CableType, EquipmentType, FilterType, PricedType, RadioType
from sites.equipment.sweeps import least_loss_db, read_sweep, require_coverage, sweep_input
from sites.errors import FieldErrors, InputError

CURVE_ENDS = "curve_ends"  # a mark for only the first and last points of a radio's noise and tolerated carrier
_NEVER_ASSUMED = ("relative_cost", "price", "band_low_hz", "band_high_hz")
_POINTS = "A point a line, like “{}”. Two columns can be pasted; a bare offset is in MHz."


def _read_name(value: object) -> str:
    name = parse_text(value, 100)
    if ";" in name or "@" in name:
        raise InputError("A name cannot hold “;” or “@”, which separate the filters of a station.")
    return name


def _read_currency(value: object) -> str:
    code = parse_text(value, 100).upper()
    if not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise InputError(f"Give a code of three letters, such as USD, not {quoted(value)}.")
    return code


def _figure(name: str, label: str, unit: str, help: str = "", **options: Any) -> Input:
    return number(name, label, unit, RANGES[name], help, **options)


def _hertz(name: str, label: str, unit: str, help: str = "", **options: Any) -> Input:
    def show(hz: float) -> str:
        return format_number(hz / HZ_PER_UNIT[unit])

    def read(value: object) -> int:
        hz, (low, high) = parse_offset_hz(value, unit="Hz"), RANGES[name]
        if not low <= hz <= high:
            raise InputError(f"It must be from {show(low)} to {show(high)} {unit}, not {show(hz)} {unit}.")
        return hz

    return Input(name, label, read, help, unit=unit, show=show, kind="hertz", **options)


def _curve(
    name: str, label: str, unit: str, limits_db: tuple[int, int], help: str, *, signed: bool = False, **options: Any
) -> Input:
    def read(value: object) -> list[list[float]]:
        points = read_curve(value, limits_db, signed=signed)
        if not points and "blank" not in options:
            raise InputError("Give at least one point.")
        return points

    return Input(name, label, read, help, unit=unit, show=format_curve, lines=8, kind="curve", **options)


@dataclass(frozen=True)
class Kind:
    """Radios, filters or cables."""

    noun: str
    model: type[RadioType | FilterType | CableType]
    groups: dict[str, Sequence[Input]]

    @cached_property
    def assumable(self) -> dict[str, str]:
        """The labels, by name, of the figures that a finding can rest on."""
        figures = (one for inputs in self.groups.values() for one in inputs if one.kind in ("number", "hertz", "curve"))
        labels = {one.name: one.label for one in figures if one.name not in _NEVER_ASSUMED}
        return labels | ({CURVE_ENDS: "Ends of its curves"} if self.model is RadioType else {})

    @cached_property
    def inputs(self) -> tuple[Input, ...]:
        help = "The names of the figures that come from no standard or data sheet."
        assumed = Input("assumed", "Assumed figures", self._read_assumed, help, [], show=_labels, kind="names")
        return (*(one for inputs in self.groups.values() for one in inputs), assumed)

    def _read_assumed(self, value: object) -> list[str]:
        if not isinstance(value, list):
            raise InputError("Give a list of the names of figures.")
        for name in value:
            if not isinstance(name, str) or name not in self.assumable:
                raise InputError(f"{quoted(name)} is none of {', '.join(self.assumable)}.")
        return [name for name in self.assumable if name in value]


def _labels(names: list[str]) -> str:
    labels = {name: label for kind in KINDS.values() for name, label in kind.assumable.items()}
    return ", ".join(labels.get(name, name) for name in names)


# fmt: off
_NAME = Input("name", "Name", _read_name, "As it will stand in forms and station tables.")
_SOURCE = text("source", "Source", 1000, "Where the figures come from, such as a data sheet and its date.", blank="",
               lines=3)
_COST = _figure("relative_cost", "Relative cost", "",
                "Against a single cavity at 1. Remedies prefer what costs less.", blank=1.0)
_PRICE = _figure("price", "Price", "", "Of one, without fitting. Plans add up the prices that are given.", blank=None)
_CURRENCY = Input("currency", "Currency", _read_currency, "Of the price, such as USD.", "")

RADIO = Kind("radio", RadioType, {
    "Type": (
        _NAME,
        _hertz("band_low_hz", "Band from", "MHz"),
        _hertz("band_high_hz", "Band to", "MHz"),
        choice("modulation", "Modulation", {"am": "AM", "fm": "FM"}, blank="am"),
        yes_no("is_default", "Default of its band", "Taken for a station that names no radio. It replaces the "
               "present default of the band."),
        yes_no("type_accepted", "Type accepted", "For use as a ground station.", blank=None),
        yes_no("aircraft_radio", "Aircraft radio", "One that is made for an aircraft fails a rule on the ground."),
        _COST,
        _PRICE,
        _CURRENCY,
        _SOURCE,
    ),
    "Transmitter": (
        _figure("im_attenuation_db", "IM attenuation", "dB", "How far below its carrier a third-order product is."),
        _figure("harmonic_dbc", "Harmonics", "dBc", "Below the carrier, so negative."),
        yes_no("built_in_isolator", "Built-in isolator"),
        _curve("noise_dbc", "Noise", "dBc", (-200, 0),
               "By offset from the carrier. " + _POINTS.format("200 kHz: -100")),
        _curve("spurs_dbc", "Declared spurs", "dBc", (-200, 0),
               "By offset, negative below the carrier. " + _POINTS.format("-1.2 MHz: -80"), signed=True, blank=[]),
    ),
    "Receiver": (
        _figure("threshold_dbm", "Threshold", "dBm", "The weakest signal that interferes."),
        _figure("noise_floor_dbm", "Noise floor", "dBm"),
        _figure("iip2_dbm", "Second-order intercept", "dBm"),
        _figure("iip3_dbm", "Third-order intercept", "dBm"),
        _figure("iip5_dbm", "Fifth-order intercept", "dBm"),
        _curve("tolerated_dbm", "Tolerated carrier", "dBm", (-150, 60),
               "The strongest that does not block it, by offset. " + _POINTS.format("200 kHz: -16")),
        _curve("preselector_db", "Preselector", "dB", (0, 200),
               "Its rejection, by distance outside the band. " + _POINTS.format("10 MHz: 10"), blank=[]),
    ),
    "Image and IF": (
        _hertz("if_hz", "Intermediate frequency", "MHz", "Leave it empty if it is not known: the other figures here "
               "are then not used.", blank=None),
        choice("oscillator_side", "Oscillator", {"high": "Above the channel", "low": "Below the channel"},
               blank="high"),
        _figure("image_rejection_db", "Image rejection", "dB", blank=80.0),
        _figure("if_rejection_db", "IF rejection", "dB", blank=80.0),
        _figure("oscillator_leakage_dbm", "Oscillator leakage", "dBm", blank=-57.0),
    ),
})
FILTER = Kind("filter", FilterType, {
    "Type": (_NAME, choice("kind", "Kind", {kind: kind.capitalize() for kind in FILTER_KINDS}), _COST, _PRICE,
             _CURRENCY, _SOURCE),
    "Losses": (
        _figure("insertion_loss_db", "Insertion loss", "dB", "What it takes from the wanted signal. With a "
                "measured loss, leave it empty for the least that the file shows in the air band."),
        _figure("reverse_loss_db", "Reverse loss", "dB", "Of an isolator, or of a combiner from port to port.",
                blank=0.0),
        _hertz("min_notch_offset_hz", "Nearest notch", "kHz", "How near to the wanted signal a notch can be tuned.",
               blank=0),
        _figure("unloaded_q", "Unloaded Q", "", "Of a single cavity, in place of a rejection curve.", blank=None),
        _curve("rejection_db", "Rejection", "dB", (0, 200), "Beyond the insertion loss, by offset from the wanted "
               "signal, or from a notch. " + _POINTS.format("300 kHz: 42"), blank=[]),
    ),
    "As measured": (
        sweep_input("loss_sweep", "Measured loss", "A network analyser's .s2p file of one filter as it is tuned. "
                    "Studies take it in place of the insertion loss and rejection, at every station that names this "
                    "type, and do not retune it. So give each tuned filter a type of its own."),
    ),
})
CABLE = Kind("cable", CableType, {
    "Type": (
        _NAME,
        yes_no("solid_outer_conductor", "Solid outer conductor", "ASRI §1.3 counts Heliax and the LMR series."),
        _SOURCE,
    ),
    "Loss per 100 ft": (
        _figure("loss_150_mhz_db_per_100_ft", "Loss at 150 MHz", "dB"),
        _figure("loss_450_mhz_db_per_100_ft", "Loss at 450 MHz", "dB"),
    ),
})
# fmt: on
KINDS = {kind.noun: kind for kind in (RADIO, FILTER, CABLE)}


def kind_of(equipment: object) -> Kind:
    return next(kind for kind in KINDS.values() if isinstance(equipment, kind.model))


def with_measured_loss(kind: Kind, raw: Mapping[str, object]) -> Mapping[str, object]:
    """Fills in a filter's insertion loss from its sweep, where that is given and the loss is not."""
    if kind is not FILTER or not raw.get("loss_sweep") or raw.get("insertion_loss_db") not in (None, ""):
        return raw
    try:
        sweep = read_sweep(raw["loss_sweep"])
    except InputError as error:
        raise FieldErrors({"loss_sweep": str(error)}) from None
    require_coverage("loss_sweep", sweep)
    return {**raw, "insertion_loss_db": round(least_loss_db(sweep), 2)}


Faults = Iterator[tuple[str, str]]


def check_figures(equipment: EquipmentType) -> None:
    """Refuse figures that are each in range, but make no sense together."""
    faults: dict[str, str] = {}
    if isinstance(equipment, RadioType):
        faults = dict(_radio_faults(equipment))
    elif isinstance(equipment, FilterType):
        faults = dict(_filter_faults(equipment))
    elif isinstance(equipment, CableType):
        faults = dict(_cable_faults(equipment))
    if isinstance(equipment, PricedType) and equipment.price is not None and not equipment.currency:
        faults["currency"] = "Give the price's currency, such as USD."
    if faults:
        raise FieldErrors(faults)
    if isinstance(equipment, FilterType):
        require_coverage("loss_sweep", equipment.loss_sweep)


def _radio_faults(radio: RadioType) -> Faults:
    if radio.band_high_hz <= radio.band_low_hz:
        yield "band_high_hz", "The band must end above where it starts."
    if radio.threshold_dbm < radio.noise_floor_dbm:
        yield "threshold_dbm", "The threshold cannot be below the noise floor."
    if radio.if_hz and radio.if_hz >= radio.band_low_hz:
        yield "if_hz", "The intermediate frequency must be below the band."


def _filter_faults(part: FilterType) -> Faults:
    passes_a_band = part.kind in ("bandpass", "crystal")
    has_ports = part.kind in ("isolator", "combiner")
    if part.unloaded_q and not passes_a_band:
        yield "unloaded_q", "Only a bandpass or crystal filter takes a Q."
    elif part.unloaded_q and part.rejection_db:
        yield "unloaded_q", "Give a Q or a rejection curve, not both."
    elif part.unloaded_q and not part.insertion_loss_db:
        yield "insertion_loss_db", "A resonator with no loss rejects nothing. Give its insertion loss."
    if part.kind == "attenuator":
        if part.rejection_db:
            yield "rejection_db", "An attenuator loses the same at every frequency, so it has no rejection curve."
        if not part.insertion_loss_db:
            yield "insertion_loss_db", "Give the attenuator's loss."
    elif not has_ports and not (part.rejection_db or part.unloaded_q or part.loss_sweep):
        yield "rejection_db", f"Give its rejection curve{', or its unloaded Q' if passes_a_band else ''}."
    if part.kind == "isolator" and part.rejection_db:
        yield "rejection_db", "An isolator has a reverse loss, and no rejection curve."
    if has_ports and not part.reverse_loss_db:
        yield "reverse_loss_db", "An isolator or a combiner needs its reverse loss."
    if not has_ports and part.reverse_loss_db:
        yield "reverse_loss_db", "Only an isolator or a combiner has a reverse loss."
    if part.kind != "notch" and part.min_notch_offset_hz:
        yield "min_notch_offset_hz", "Only a notch takes this."


def _cable_faults(cable: CableType) -> Faults:
    if cable.loss_450_mhz_db_per_100_ft < cable.loss_150_mhz_db_per_100_ft:
        yield "loss_450_mhz_db_per_100_ft", "A cable loses more at 450 MHz than at 150. Are the two swapped?"
