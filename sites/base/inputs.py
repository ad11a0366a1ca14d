"""A table of inputs is the one validation path of an airport, a licensee, a pair or a type of equipment.

A page and the API both hand their raw values to `read_inputs`, as they hand a station's to `clean_station`.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from sites.base.values import format_number, is_blank, parse_choice, parse_text, parse_yes_no
from sites.base.values.numbers import read_quantity
from sites.base.values.text import did_you_mean, quoted
from sites.errors import FieldErrors, InputError

NEEDED: Any = object()
MAX_REASON_LENGTH = 1000
MAX_UNKNOWN_NAMED = 20
MAX_SWEEP_BYTES = 5_000_000  # of a network analyser's file


@dataclass(frozen=True)
class Input:
    """One value that can be typed in: how it is labelled, read and shown."""

    name: str
    label: str
    read: Callable[[object], Any]
    help: str = ""
    blank: Any = NEEDED  # what an empty value stands for
    unit: str = ""
    show: Callable[[Any], str] = str  # as text that `read` takes back
    choices: tuple[tuple[str, str], ...] = ()
    lines: int = 1
    kind: Literal["text", "number", "hertz", "yes_no", "curve", "sweep", "names", "frequencies", "carriers"] = "text"


def text(name: str, label: str, max_length: int, help: str = "", **options: Any) -> Input:
    return Input(name, label, lambda value: parse_text(value, max_length), help, **options)


def number(
    name: str,
    label: str,
    unit: str,
    limits: tuple[float, float],
    help: str = "",
    parse: Callable[[object], float] | None = None,
    **options: Any,
) -> Input:
    """An input for a number within limits, which may be typed with its unit."""

    def read(value: object) -> float:
        figure = parse(value) if parse else float(read_quantity(value, {unit.lower(): unit}, unit, None)[0])
        if not limits[0] <= figure <= limits[1]:
            span = f"{limits[0]:,} to {limits[1]:,} {unit}".strip()
            raise InputError(f"It must be from {span}, and {quoted(value)} is not.")
        return figure

    return Input(name, label, read, help, unit=unit, show=format_number, kind="number", **options)


def choice(name: str, label: str, choices: Mapping[str, str], help: str = "", **options: Any) -> Input:
    spellings = {key: key for key in choices}
    return Input(name, label, lambda v: parse_choice(v, spellings), help, choices=tuple(choices.items()), **options)


def yes_no(name: str, label: str, help: str = "", blank: bool | None = False) -> Input:
    choices = (*((("", "Not stated"),) if blank is None else ()), ("no", "No"), ("yes", "Yes"))
    words = {True: "yes", False: "no"}
    return Input(name, label, parse_yes_no, help, blank, show=words.__getitem__, choices=choices, kind="yes_no")


def read_inputs(raw: Mapping[str, object], inputs: Iterable[Input], *, partial: bool = False) -> dict[str, Any]:
    """The values by name, or FieldErrors with all that is wrong. `partial` reads only those that were given."""
    known = {one.name: one for one in inputs}
    values: dict[str, Any] = {}
    errors = unknown_keys(raw, known)
    for name, one in known.items():
        if partial and name not in raw:
            continue
        try:
            values[name] = _read(one, raw.get(name))
        except InputError as error:
            errors[name] = str(error)
    if errors:
        raise FieldErrors(errors)
    return values


def refuse_unknown(raw: Mapping[str, object], inputs: Iterable[Input]) -> None:
    if errors := unknown_keys(raw, [one.name for one in inputs]):
        raise FieldErrors(errors)


def unknown_keys(
    raw: Mapping[str, object], known: Collection[str], message: str = "There is no such field."
) -> dict[str, str]:
    """An error for each key that is not known, with the nearest name as a hint."""
    return {
        quoted(key)[1:-1]: message + did_you_mean(str(key), known)
        for key in [key for key in raw if key not in known][:MAX_UNKNOWN_NAMED]
    }


def _read(one: Input, value: object) -> Any:
    if not is_blank(value):
        return one.read(value)
    if one.blank is NEEDED:
        raise InputError("This is needed.")
    return list(one.blank) if isinstance(one.blank, list) else one.blank


def read_reason(value: object, *, needed: bool = False) -> str:
    """Read why a change is made, for the audit log."""
    reason = text("reason", "Reason", MAX_REASON_LENGTH, blank=NEEDED if needed else "")
    return str(read_inputs({"reason": value}, [reason])["reason"])
