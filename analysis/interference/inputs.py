"""What people tell of interference. Pages and the API both hand their raw values to these tables."""

import re
from datetime import date

from django.utils import timezone

from analysis.interference.models import InterferenceReport
from analysis.rf.products.culprit.attenuator import LEAST_PAD_DB, MOST_PAD_DB
from sites.base.inputs import Input, choice, number, text, yes_no
from sites.base.values import format_mhz, parse_date, parse_frequency, parse_text
from sites.errors import InputError

MAX_TEXT = 5000
MAX_NAMES = 500


def _paragraphs(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("Give it as text.")
    if len(value) > MAX_TEXT:
        raise InputError(f"It is {len(value):,} characters long; the limit is {MAX_TEXT:,}.")
    return "\n".join(parse_text(line, MAX_TEXT) for line in value.strip().splitlines())


def _past_day(value: object) -> date:
    day = parse_date(value)
    if (day - timezone.localdate()).days > 1:  # the reporter's day may be ahead of the server's
        raise InputError(f"{day} lies in the future.")
    return day


def _names(value: object) -> list[str]:
    if not isinstance(value, list) or len(value) > MAX_NAMES:
        raise InputError(f"Give a list of up to {MAX_NAMES} stations' names.")
    return [parse_text(name, 100) for name in value]


def _carrier_hz(value: object) -> int:
    return parse_frequency(value).channel.carrier_hz


def _one_or_two_carriers_hz(value: object) -> list[int]:
    # A comma with no space after it may be a decimal mark.
    parts = re.split(r"\s*;\s*|,\s+|\s+and\s+|\s+(?=[0-9])", value.strip()) if isinstance(value, str) else value
    parts = parts if isinstance(parts, list) else [parts]
    if len(parts) > 2:
        raise InputError("Give one frequency, or two.")
    return [_carrier_hz(part) for part in parts]


def _stations(name: str, label: str, help_text: str) -> Input:
    return Input(name, label, _names, help_text, blank=[], kind="names")


def _known(**options: object) -> Input:
    help_text = "One or two that you know take part, like 130.400 or 130.400; 131.000."
    return Input(
        "known_mhz",
        "Known frequencies",
        _one_or_two_carriers_hz,
        help_text,
        unit="MHz",
        show=lambda carriers_hz: "; ".join(map(format_mhz, carriers_hz)),
        kind="frequencies",
        **options,  # type: ignore[arg-type]
    )


STORY = (
    Input(
        "description",
        "What do you hear?",
        _paragraphs,
        "Voices, data or noise? When, and how often? Any call sign that you caught?",
        lines=4,
    ),
    Input("began_on", "First noticed on", _past_day, "Like 2026-03-31. Leave it empty if you do not know.", blank=None),
)
HEARD = _stations("heard", "Stations heard", "Those whose voice or data was recognised in the interference.")
RULED_OUT = _stations("ruled_out", "Stations ruled out", "Those that were silent while it was heard.")
KNOWN = _known(blank=[])
ATTENUATOR = (
    number("pad_db", "Attenuator", "dB", (LEAST_PAD_DB, MOST_PAD_DB), "The value marked on it.", blank=None),
    number("drop_db", "The interference fell by", "dB", (0, 200), "The first reading less the second.", blank=None),
)
EVIDENCE = (*STORY, HEARD, RULED_OUT, KNOWN, *ATTENUATOR)
RESOLUTION = (
    choice("outcome", "Outcome", dict(InterferenceReport.Outcome.choices)),
    Input("resolution", "What was found and done", _paragraphs, "For whoever meets this again.", lines=3),
    _stations("culprits", "Stations that caused it", "If any on file did."),
)
UNKNOWN_TRANSMITTER = (
    Input("heard_mhz", "Heard on", _carrier_hz, "The receiver's frequency.", unit="MHz"),
    _known(),
    yes_no("fifth_order", "Fifth order too", "These are much weaker than the third."),
    yes_no("other_bands", "Other bands too", "Such as FM broadcast and UHF."),
    text("airport", "Airport", 20, "Optional. Its stations on the frequencies found are named.", blank=""),
)
