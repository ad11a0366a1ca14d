"""The two cells that hold a list: a station's filters and its declarations."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from sites.base.values import format_mhz, is_blank, parse_frequency, parse_hz, parse_text, parse_yes_no
from sites.base.values.frequencies import HIGHEST_HZ, LOWEST_HZ
from sites.base.values.text import quoted, squashed
from sites.errors import InputError
from sites.stations.record import FilterChoice

MAX_FILTERS = 12
MAX_DECLARATIONS = 100
_RULE_ID = re.compile(r"[a-z0-9][a-z0-9_.-]{0,59}")


def format_filters(filters: Iterable[FilterChoice]) -> str:
    return "; ".join(name if notch_hz is None else f"{name} @ {format_mhz(notch_hz)}" for name, notch_hz in filters)


def parse_filters(value: object) -> tuple[FilterChoice, ...]:
    """From "C2037 3.2 dB; Notch cavity @ 130.400", or a list of such parts. The names are not looked up here."""
    parts = value if isinstance(value, list | tuple) else _split(value, 3000)
    texts = [text for part in parts if (text := parse_text(part, 250))]
    if [text.lower() for text in texts] in (["no"], ["no filter"]):
        return ()
    if len(texts) > MAX_FILTERS:
        raise InputError(f"A station can have {MAX_FILTERS} filters at most.")
    return tuple(map(_filter_choice, texts))


def format_declarations(declarations: Iterable[tuple[str, str]]) -> str:
    return "; ".join(f"{rule}={answer}" for rule, answer in declarations)


def parse_declarations(value: object) -> tuple[tuple[str, str], ...]:
    """From "rule=yes; other-rule=n/a", or a mapping. An empty answer is one that was not stated."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        pairs = [_declaration(part) for part in _split(value, 8000) if part.strip()]
    if len(pairs) > MAX_DECLARATIONS:
        raise InputError(f"A station can have {MAX_DECLARATIONS} declarations at most.")
    answers: dict[str, str] = {}
    for typed_rule, typed_answer in pairs:
        rule = parse_text(typed_rule, 100).lower()
        if not _RULE_ID.fullmatch(rule):
            raise InputError(f"{quoted(rule)} is not the id of a rule.")
        answer = _answer(typed_answer)
        if answer and answers.setdefault(rule, answer) != answer:
            raise InputError(f"{quoted(rule)} has two answers.")
    return tuple(sorted(answers.items()))


def _split(value: object, max_length: int) -> list[str]:
    return parse_text(value.replace("\n", ";") if isinstance(value, str) else value, max_length).split(";")


def _filter_choice(text: str) -> FilterChoice:
    name, at, frequency = text.rpartition("@")
    if not at:
        return FilterChoice(text)
    notch_hz = parse_hz(frequency)
    with suppress(InputError):  # a notch may be tuned between channels
        notch_hz = parse_frequency(frequency).channel.carrier_hz
    if not LOWEST_HZ <= notch_hz <= HIGHEST_HZ:
        raise InputError(f"{quoted(frequency)} is no frequency for a notch. Write it in MHz, like 130.400.")
    return FilterChoice(name.strip(), notch_hz)


def _declaration(text: str) -> tuple[str, str]:
    rule, equals, answer = text.partition("=")
    if not equals:
        raise InputError(f"{quoted(text)} has no answer. Write rule=yes, rule=no or rule=n/a.")
    return rule, answer


def _answer(value: object) -> str:
    if isinstance(value, str) and squashed(value) in ("na", "notapplicable"):
        return "n/a"
    if is_blank(value):
        return ""
    return "yes" if parse_yes_no(value) else "no"
