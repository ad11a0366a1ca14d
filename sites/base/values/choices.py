"""One word out of a few, however it is spelled."""

from collections.abc import Mapping

from sites.base.values.text import parse_text, quoted, squashed
from sites.errors import InputError

_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "x", "✓", "✔", "on"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "off"), False),
}


def parse_choice(value: object, spellings: Mapping[str, str]) -> str:
    """`spellings` maps each accepted word, as lower-case letters and digits alone, to its choice."""
    text = parse_text(value, 100)
    if choice := spellings.get(text) or spellings.get(squashed(text)):
        return choice
    raise InputError(f"{quoted(text)} is not one of: {', '.join(dict.fromkeys(spellings.values()))}.")


def parse_yes_no(value: object) -> bool:
    if isinstance(value, bool):
        return value
    text = parse_text(value, 100).lower()
    if text not in _YES_NO:
        raise InputError(f"{quoted(text)} is neither yes nor no.")
    return _YES_NO[text]
