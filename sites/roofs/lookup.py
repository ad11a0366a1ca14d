"""Finds a roof or a gate by its name as people type it. It suggests near names, and never chooses between two."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, Generic, Protocol, TypeVar

from sites.airports.models import Airport
from sites.base.filters import natural_order
from sites.base.values import parse_text
from sites.base.values.text import nearest, quoted
from sites.errors import InputError
from sites.roofs.models import MAX_NAME_LENGTH, Gate, Roof

MAX_SUGGESTED = 5
_FILLER = {"gate": {"gate", "near", "at", "no"}, "roof": {"roof", "of", "the", "on"}}


class Named(Protocol):
    @property
    def name(self) -> Any: ...  # text; a model declares it as a field


T = TypeVar("T", bound=Named)


def _words(name: str, noun: str) -> tuple[str, ...]:
    """The runs of letters and of digits: "Gate b-012" gives ("b", "12"). So "1-12" is not "11-2"."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name).casefold() if not unicodedata.combining(c))
    words = [word.lstrip("0") or "0" for word in re.findall(r"[0-9]+|[^\W0-9_]+", plain)]
    while len(words) > 1 and words[0] in _FILLER[noun]:
        del words[0]
    if len(words) > 1 and words[-1] == noun:
        del words[-1]
    return tuple(words)


def _spellings(name: str, noun: str) -> set[tuple[str, ...]]:
    """What else a name answers to: "M14/15" to M14 and M15, and "Terminal 1" to T1."""
    if noun == "roof":
        words = _words(name, noun)
        return {("t", *words[1:])} if len(words) > 1 and words[0] == "terminal" else set()
    first, *others = [words for part in re.split("[/;,]", name) if (words := _words(part, noun))] or [("",)]
    letters = () if first[0].isdigit() else first[:1]
    return {first, *((*letters, *words) if words[0].isdigit() else words for words in others)}


class NameIndex(Generic[T]):
    """The gates or roofs of one airport by name. Make one to look up many names, as for a table's rows."""

    def __init__(self, features: Iterable[T], noun: str, airport_code: str) -> None:
        self.features, self.noun, self.airport_code = list(features), noun, airport_code
        self._exact = self._by(lambda name: [name.casefold()])
        self._loose = self._by(lambda name: [_words(name, noun)])
        self._other = self._by(lambda name: _spellings(name, noun))

    def _by(self, keys_of: Callable[[str], Iterable[object]]) -> dict[object, list[T]]:
        found: dict[object, list[T]] = {}
        for feature in self.features:
            for key in keys_of(feature.name):
                found.setdefault(key, []).append(feature)
        return found

    def find(self, typed: object) -> T:
        """The one feature of this name. InputError names the candidates where there is none, or more than one."""
        text = parse_text(typed, MAX_NAME_LENGTH + 20)
        words = _words(text, self.noun)
        found = self._exact.get(text.casefold()) or (words and (self._loose.get(words) or self._other.get(words))) or []
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{quoted(text)} could be {_either([one.name for one in found])}. Type the one you mean.")
        if not self.features:
            raise InputError(f"No {self.noun} is on file at {self.airport_code}, so {quoted(text)} cannot be found.")
        hint = f" Did you mean {_either(near)}?" if (near := self.suggest(text)) else ""
        raise InputError(f"{self.airport_code} has no {self.noun} {quoted(text)}.{hint}")

    def suggest(self, text: str) -> list[str]:
        """Names that hold every word of the text, or that the text holds, or else that are spelled much like it."""
        words = _words(text, self.noun)
        names = sorted((feature.name for feature in self.features), key=natural_order)
        holding = [name for name in names if words and set(words) <= set(_words(name, self.noun))]
        runs = {words[start:end] for end in range(len(words) + 1) for start in range(end)}
        held = [name for name in names if _words(name, self.noun) in runs]
        return holding[:MAX_SUGGESTED] or held[:MAX_SUGGESTED] or nearest("".join(words), names, count=3)


def _either(names: list[str]) -> str:
    *most, last = sorted(names, key=natural_order)[:MAX_SUGGESTED]
    return f"{', '.join(most)} or {last}" if most else last


def gate_index(airport: Airport) -> NameIndex[Gate]:
    return NameIndex(airport.gates.defer("imported"), "gate", airport.code)


def roof_index(airport: Airport) -> NameIndex[Roof]:
    return NameIndex(airport.roofs.defer("imported"), "roof", airport.code)


def find_gate(airport: Airport, typed: object) -> Gate:
    """The gate that "B12" or "gate b-12" names, or InputError."""
    return gate_index(airport).find(typed)


def find_roof(airport: Airport, typed: object) -> Roof:
    """The roof that "Terminal 1" or "t1" names, or InputError."""
    return roof_index(airport).find(typed)
