"""Plain text, choices among a few words, and what stands for "nothing here"."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cache
from string import ascii_lowercase

from sites.base.values.patterns import regex
from sites.errors import InputError

PLACEHOLDERS = frozenset({"", "-", "--", "---", "–", "—", "?", "n/a", "n.a.", "none", "null", "tbd", "tba", "unknown"})
DITTO_MARKS = frozenset({"ditto", "do.", "same", "same as above", "as above", '"', "''", "”", "“", "″", "〃", '-"-'})
MAX_VALUE_LENGTH = 80
_INVISIBLE = regex("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_UNPRINTABLE = regex("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"') | dict.fromkeys("º˚", "°")
)
_FRACTION = regex("(?<=[0-9])(?=[¼-¾⅐-⅞])")
_YES_NO = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "x", "✓", "✔", "on"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "off"), False),
}


def tidy(text: str) -> str:
    """The text without invisible marks, with each run of white space as one space."""
    if text.isascii():
        return " ".join(text.split())
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def folded(name: str) -> str:
    """A key that is the same for names that differ only in case or spacing. PostgreSQL takes İ for a capital i."""
    return tidy(name).casefold().replace("i\u0307", "i")


def with_any_accents(text: str) -> str:
    """A pattern for `iregex` that finds Zéd by "zed", and Zed by "zéd". Neither database ignores accents by itself."""
    spellings = _spellings_of_letters()
    return "".join(spellings.get(char) or re.escape(char) for char in tidy(text) or text)


@cache
def _spellings_of_letters() -> dict[str, str]:
    """For each Latin letter, the class of all its forms. They are found by name, since ø and ł do not decompose."""
    forms = {letter: letter + letter.upper() for letter in ascii_lowercase}
    for char in map(chr, [*range(0xC0, 0x250), *range(0x1E00, 0x1F00)]):
        if found := re.match("LATIN (?:SMALL|CAPITAL) LETTER (?:DOTLESS )?([A-Z])(?: WITH |$)", unicodedata.name(char)):
            forms[found[1].lower()] += char
    return {char: f"[{chars}]" for chars in forms.values() for char in chars}


def is_blank(value: object) -> bool:
    """Whether the value is absent, or one of the words that people put in an empty cell."""
    return value is None or (isinstance(value, str) and tidy(value).lower() in PLACEHOLDERS)


def printable(text: str) -> str:
    """The text made safe to store and to print."""
    return _UNPRINTABLE.sub("\ufffd", tidy(text))


def quoted(value: object) -> str:
    """The value for a message, cut short if it is long."""
    text = printable(str(value))
    return f"“{text if len(text) <= 60 else text[:57] + '…'}”"


def as_text(value: object) -> str:
    """Text as it is, and a number in digits that read back as the same number."""
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if type(value) is float and 1e-4 <= abs(value) < 1e16:  # where repr has no exponent
        return repr(value).removesuffix(".0")
    if isinstance(value, bool):
        raise InputError(f"Expected text or a number, not {str(value).lower()}.")
    if not isinstance(value, int | float | Decimal):
        kind = "an object" if isinstance(value, dict) else f"a {type(value).__name__}"
        raise InputError(f"Expected text or a number, not {kind}.")
    number = Decimal(repr(value)) if isinstance(value, float) else Decimal(value)
    if not number.is_finite():
        raise InputError(f"“{value}” is not a number.")
    if number and number.adjusted() > 30:
        raise InputError("The number is too large.")
    if abs(number.adjusted()) > 30:
        return f"{number:.16e}"
    digits = f"{number:f}"
    return digits.removesuffix(".0") if isinstance(value, float) else digits


def parse_text(value: object, max_length: int) -> str:
    text = as_text(value)
    if found := _UNPRINTABLE.search(text):
        raise InputError(f"It holds a control character (U+{ord(found.group()):04X}). Type it again without it.")
    text = tidy(text)
    if len(text) > max_length:
        raise InputError(f"It is {len(text):,} characters long; the limit is {max_length}.")
    return text


def plain_signs(text: str) -> str:
    """A quantity's text with plain signs, quotes and digits, ready for a pattern."""
    if not text.isascii():
        text = tidy(unicodedata.normalize("NFKC", _FRACTION.sub(" ", text).translate(_TYPOGRAPHY))).replace("⁄", "/")
        text = "".join(str(int(char)) if char.isdecimal() else char for char in text)
    return text.strip().removeprefix("'").strip().replace("''", '"')  # a spreadsheet's mark for "keep this as text"


def typed(value: object) -> str:
    """The value as short, plain text, ready for a parser. A blank is refused."""
    text = parse_text(value, MAX_VALUE_LENGTH)
    if not text.isascii() and (mark := next(filter(is_footnote_digit, text), None)):
        raise InputError(f"In {quoted(text)}, {quoted(mark)} may be a footnote mark or a digit. Write it without one.")
    if text := plain_signs(text):
        return text
    raise InputError("A value is needed.")


def is_footnote_digit(char: str) -> bool:
    """Whether it is a raised, lowered or circled figure, which Unicode's plain form would join to a number."""
    return unicodedata.category(char) == "No" and not unicodedata.decomposition(char).startswith("<fraction>")


def squashed(text: str) -> str:
    """The letters and digits alone, in lower case and without accents: a key for comparing spellings."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def nearest(text: str, names: Iterable[str], count: int = 1, cutoff: float = 0.6) -> list[str]:
    """The names that are spelled most like the text."""
    import difflib  # here, so that `afc study` of a sound table starts sooner

    by_key = {squashed(name): name for name in names}
    return [by_key[key] for key in difflib.get_close_matches(squashed(text[:100]), by_key, count, cutoff)]


def did_you_mean(text: str, names: Iterable[str], cutoff: float = 0.6) -> str:
    """A sentence to end a message with, or nothing if no name is near."""
    return "".join(f" Did you mean {name}?" for name in nearest(text, names, cutoff=cutoff))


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
