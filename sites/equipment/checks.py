"""Figures that are each in range, but make no sense together."""

from collections.abc import Iterator

from sites.equipment.models import CableType, EquipmentType, FilterType, RadioType
from sites.errors import FieldErrors

Faults = Iterator[tuple[str, str]]


def check_figures(equipment: EquipmentType) -> None:
    faults: dict[str, str] = {}
    if isinstance(equipment, RadioType):
        faults = dict(_radio_faults(equipment))
    elif isinstance(equipment, FilterType):
        faults = dict(_filter_faults(equipment))
    elif isinstance(equipment, CableType):
        faults = dict(_cable_faults(equipment))
    if faults:
        raise FieldErrors(faults)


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
    if not has_ports and not part.rejection_db and not part.unloaded_q:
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
