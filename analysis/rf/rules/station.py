"""The rules that a station's own figures and answers decide. RULES, in table.py, gives each one's section."""

from collections.abc import Callable

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms.co_channel import DATA_LINKS
from analysis.rf.paths.tunings import tunings
from analysis.rf.results import CheckResult
from analysis.rf.rules.table import Rule
from sites.base.radio import (
    AERONAUTICAL_BAND_HZ,
    GULF_RESTRICTED_HZ,
    SMALL_OPERATOR_HZ,
    UNITY_GAIN_DBI,
    WIDE_SPACING_HZ,
    block_hz,
    format_channel,
    format_feet,
    format_mhz,
    format_watts,
    is_enroute,
    is_on_a_channel,
)

Outcome = tuple[CheckResult, str]

USUAL_POWER_W = {"enroute": 25.0, "local": 10.0}
COMPANY_SERVICES = tuple(USUAL_POWER_W)
_ENROUTE_COVERAGES = ("low", "medium", "high")
MAX_OFFSET_HZ = 8_000  # 47 CFR 87.263
RENEWAL_DAYS = 90
LONGEST_RUN_FT = 100.0
UNGROUNDED_RUN_FT = 60.0
# What 60 ft of LMR-400 loses at 150 MHz. 100 ft of LDF4, the guidelines' other example, loses a little less.
MAX_CABLE_LOSS_DB = 0.9

RECEIVES_ONLY: Outcome = "not_applicable", "It only receives."
_FEDERAL: Outcome = "not_applicable", "Air traffic control radios are not licensed under these guidelines."
_NOT_COMPANY: Outcome = "not_applicable", "It is not an enroute or local station."
_NO_RADIO: Outcome = "not_stated", "No radio type is given."
_NO_CABLE_TYPE: Outcome = "not_stated", "No cable type is given."
_NO_CABLE_LENGTH: Outcome = "not_stated", "No cable length is given."


def _check_licence(station: Station, snapshot: Snapshot) -> Outcome:
    if not station.transmits:
        return RECEIVES_ONLY
    expires, by = station.installation.licence_expires, station.installation.licence_expires_by
    when = str(expires)
    if expires and by:
        when = f"{expires:%Y-%m}" if expires.month == by.month else f"{expires:%Y}"
    on = f"{'in' if by else 'on'} {when}"
    if expires and (by or expires) < snapshot.taken_on:
        return "fail", f"The licence expired {on}."
    if expires and expires < snapshot.taken_on:
        return "advice", f"The licence expires {on}, and may have done so: check its day."
    if not station.installation.licence:
        return _FEDERAL if station.service == "atc" else ("not_stated", "No licence is given.")
    if expires is None:
        return "not_stated", "The licence has no expiry date on file."
    if (expires - snapshot.taken_on).days <= RENEWAL_DAYS:
        return "advice", f"The licence expires {on}: renew it."
    return "pass", f"Licensed until {when}."


def _check_band_and_channel(station: Station, snapshot: Snapshot) -> Outcome:
    if not station.transmits:
        return RECEIVES_ONLY
    outcomes = [_check_channel(tuning, snapshot) for tuning in tunings([station])]
    return min(outcomes, key=lambda outcome: (outcome[0] != "fail", outcome[0] != "advice"))


def _check_channel(station: Station, snapshot: Snapshot) -> Outcome:
    hz, name = station.frequency_hz, format_channel((station.frequency_hz, station.spacing_hz))
    company = station.service in COMPANY_SERVICES
    # An applicant chooses the service, so no service is a way round the rule for a channel that is new.
    held = (old_hz for old in snapshot.replaced if old.name == station.name for old_hz, _ in old.channels)
    new = station.proposed and hz not in held
    protected = any(abs(hz - other_hz) <= WIDE_SPACING_HZ // 2 for other_hz in snapshot.criteria.protected_hz)
    if protected and (company or new):
        return "fail", f"{name} MHz is a protected frequency, and is never assigned."
    if not company:
        in_band = AERONAUTICAL_BAND_HZ[0] <= hz <= AERONAUTICAL_BAND_HZ[1]
        if in_band and station.service in ("uhf", "broadcast"):
            return "fail", f"{name} MHz is in the aeronautical band, which is not for {station.service} stations."
        if in_band and new:
            return "advice", f"It is not proposed as an enroute or local station: check who assigned it {name} MHz."
        return _NOT_COMPANY
    if not is_enroute(hz) and block_hz(hz) not in SMALL_OPERATOR_HZ:
        return "fail", (
            f"{name} MHz is outside the enroute channels, 128.825 to 132.000 and 136.500 to 136.975 MHz. "
            "Choose one of those, or correct the station's service."
        )
    if not is_on_a_channel(hz, station.spacing_hz):
        return "fail", f"{name} MHz is not the carrier of a channel."
    if abs(station.offset_hz) > MAX_OFFSET_HZ:
        return "fail", f"The carrier is offset by {abs(station.offset_hz) / 1000:g} kHz; 8 kHz is the most allowed."
    if (
        station.proposed
        and station.sends not in DATA_LINKS
        and snapshot.criteria.is_data_link((hz, station.spacing_hz))
    ):
        return "advice", (
            f"{name} MHz is on this airport's list of data-link channels. Choose another for voice, or state the "
            "station's emission if it is ACARS or VDL."
        )
    if block_hz(hz) in SMALL_OPERATOR_HZ:
        return "advice", f"{name} MHz is only for local use by small operators."
    if block_hz(hz) == GULF_RESTRICTED_HZ:
        return "advice", f"{name} MHz is restricted near the Gulf of Mexico."
    return "pass", "It is on an enroute channel."


def _check_type_acceptance(station: Station, _: Snapshot) -> Outcome:
    radio = station.radio
    if radio.type_accepted is None or "radio" in station.assumed:
        if station.service == "atc":
            return _FEDERAL
        if "radio" in station.assumed:
            return _NO_RADIO
        return "not_stated", "The catalogue does not say whether this radio is type accepted."
    if not radio.type_accepted:
        return "fail", "The radio is not FCC type accepted for ground stations."
    if not all(radio.band_low_hz <= hz <= radio.band_high_hz for hz, _ in station.channels):
        return (
            "fail",
            f"The radio is accepted only for {format_mhz(radio.band_low_hz)} to {format_mhz(radio.band_high_hz)} MHz.",
        )
    return "pass", "The radio is FCC type accepted."


def _check_ground_radio(station: Station, _: Snapshot) -> Outcome:
    if "radio" in station.assumed:
        return _NO_RADIO
    if station.radio.aircraft_radio:
        return "fail", "This is an aircraft radio. Use one that is made for ground stations."
    return "pass", "The radio is not an aircraft type."


def _check_transmit_power(station: Station, _: Snapshot) -> Outcome:
    if not station.transmits:
        return RECEIVES_ONLY
    usual_w = USUAL_POWER_W.get(station.service)
    if usual_w is None:
        return _NOT_COMPANY
    if (power_w := station.power_w) is None:
        return "not_stated", "No power is given."
    power = format_watts(power_w)
    if round(power_w, 1) > usual_w + 0.1:  # 44 dBm is how people write 25 W
        return "advice", f"{power} W is more than the {usual_w:g} W that {station.service} use needs as a rule."
    if "power_w" in station.assumed:
        return "not_stated", f"No power is given. The study assumes {power} W."
    if round(power_w, 1) > USUAL_POWER_W["local"] + 0.1:
        suits = f"{power} W suits enroute use, but is too much for local use."
        if "service" in station.assumed:
            return "not_stated", f"No service is given. {suits}"
        if station.coverage not in _ENROUTE_COVERAGES:  # an empty service is stored as enroute
            return "not_stated", f"{suits} Enroute is the default: a coverage of 50 NM or more would confirm it."
    return "pass", f"{power} W is within the usual {usual_w:g} W for {station.service} use."


def _check_antenna_gain(station: Station, _: Snapshot) -> Outcome:
    gain_dbi = station.antenna.gain_dbi
    if gain_dbi == UNITY_GAIN_DBI and not station.installation.gain_confirmed:  # the default is this very figure
        assumed: Outcome = "not_stated", "Unity gain is on file, which is also what is assumed where none is given."
        return assumed if station.service in COMPANY_SERVICES else _NOT_COMPANY
    if gain_dbi <= UNITY_GAIN_DBI + 0.051:  # data sheets round it to 2.2
        return "pass", "The antenna has no more than unity gain."
    if station.service not in COMPANY_SERVICES:
        return _NOT_COMPANY
    return "advice", (
        f"{gain_dbi:g} dBi puts {gain_dbi - UNITY_GAIN_DBI:.1f} dB more into the neighbours than unity gain. Range is "
        "set by line of sight, so only a remote extended-range station needs gain (§2.2.5)."
    )


def _check_retired_antennas(station: Station, snapshot: Snapshot) -> Outcome:
    left = [one.name for one in snapshot.retired_antennas if one.licensee and one.licensee == station.licensee]
    if left:
        return "fail", f"{station.licensee} has yet to take down: {', '.join(sorted(left))}."
    if not station.licensee and snapshot.retired_antennas:
        return "not_stated", "No licensee is given, and a decommissioned antenna still stands at this airport."
    return "pass", "The licensee has no decommissioned antenna standing here."


def _check_cable_type(station: Station, _: Snapshot) -> Outcome:
    if station.installation.outdoor_cable_ft == 0:
        return "not_applicable", "No cable runs outdoors."
    if station.cable is None:
        return _NO_CABLE_TYPE
    if station.cable.solid_outer_conductor:
        return "pass", f"{station.cable.name} has a solid outer conductor."
    return "fail", f"{station.cable.name} has no solid outer conductor. Outdoors, use Heliax or the LMR series."


def _check_cable_loss(station: Station, _: Snapshot) -> Outcome:
    if station.cable is None:
        return _NO_CABLE_TYPE
    if station.cable_length_ft is None:
        return _NO_CABLE_LENGTH
    loss_db = station.cable.loss_150_mhz_db_per_100_ft * station.cable_length_ft / 100
    run = f"{format_feet(station.cable_length_ft)} ft of {station.cable.name} loses {loss_db:.2f} dB at 150 MHz"
    if round(loss_db, 2) > MAX_CABLE_LOSS_DB:
        return "fail", f"{run}. Keep it to {MAX_CABLE_LOSS_DB} dB, as LMR-400 does up to 60 ft and LDF4 up to 100 ft."
    return "pass", f"{run}."


def _check_cable_length(station: Station, _: Snapshot) -> Outcome:
    length_ft = max(station.cable_length_ft or 0, station.installation.outdoor_cable_ft or 0)
    if round(length_ft, 1) > LONGEST_RUN_FT:
        return "fail", f"The run of {format_feet(length_ft)} ft is longer than {LONGEST_RUN_FT:g} ft."
    if station.cable_length_ft is None:
        return _NO_CABLE_LENGTH
    return "pass", f"The run is {format_feet(length_ft)} ft."


def _check_grounding_kit(station: Station, _: Snapshot) -> Outcome:
    outdoor_ft, has_kit = station.installation.outdoor_cable_ft, station.installation.grounding_kit
    at_most_ft = station.cable_length_ft if outdoor_ft is None else outdoor_ft
    if at_most_ft is not None and round(at_most_ft, 1) <= UNGROUNDED_RUN_FT:
        return "not_applicable", "No more than 60 ft of cable runs outdoors."
    if has_kit:
        return "pass", "The outdoor run has a grounding kit."
    if outdoor_ft is None:
        if has_kit is False and at_most_ft is not None:
            lack = f"The {format_feet(at_most_ft)} ft run has no grounding kit."
            return "advice", f"{lack} It needs one if over 60 ft is outdoors."
        return "not_stated", "The length of cable outdoors is not given."
    if has_kit is None:
        return "not_stated", f"{format_feet(outdoor_ft)} ft outdoors needs a grounding kit, and none is stated."
    lack = f"{format_feet(outdoor_ft)} ft of cable runs outdoors with no grounding kit."
    return "fail", f"{lack} Fit one within 2 ft of the antenna."


def judge_answer(rule: Rule, station: Station, answer: str | None) -> Outcome:
    """Judge the answer to a declared rule: "yes", "no", "n/a" or none."""
    if rule.id == "frequency-label" and not station.transmits:
        return RECEIVES_ONLY
    if answer == "yes":
        return "pass", "Declared as met."
    if answer == "no":
        return "fail", f"Declared as not met. {rule.question}"
    if answer != "n/a":
        return "not_stated", "Not answered."
    long_run = rule.id == "grounding-kit-fitting" and (station.installation.outdoor_cable_ft or 0) > UNGROUNDED_RUN_FT
    if rule.may_not_apply and not long_run:
        return "not_applicable", "Declared as not applicable."
    return "not_stated", "Declared as not applicable, but it applies to this station."


STATION_CHECKS: dict[str, Callable[[Station, Snapshot], Outcome]] = {
    "licence": _check_licence,
    "band-and-channel": _check_band_and_channel,
    "type-acceptance": _check_type_acceptance,
    "ground-radio": _check_ground_radio,
    "transmit-power": _check_transmit_power,
    "antenna-gain": _check_antenna_gain,
    "retired-antennas": _check_retired_antennas,
    "cable-type": _check_cable_type,
    "cable-loss": _check_cable_loss,
    "cable-length": _check_cable_length,
    "grounding-kit": _check_grounding_kit,
}
