"""What a number format adds to a number: a unit, a percentage, a scale, or degrees, minutes and seconds.

A format's rounding is never applied: 131.525 shown as 131.53 is still channel 131.525.
"""

import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|(?<=[0#?.])e[+-][0#]+|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]", re.I)
_DIGITS = ("0", "#", "?")
_DECORATION = str.maketrans("", "", "()+-−$€£¥")  # around a number, these say no more than its sign does


class Shown(NamedTuple):
    """A number as its format shows it."""

    kind: Literal["plain", "date", "text", "scaled", "masked"]  # masked: the format shows something else, or nothing
    text: str = ""


@dataclass(frozen=True)
class _Section:
    """One of a format's parts between semicolons. A literal token begins with a quotation mark, and has no second."""

    tokens: tuple[str, ...]
    condition: tuple[str, float] | None

    def places(self, *codes: str) -> list[int]:
        return [place for place, token in enumerate(self.tokens) if token in codes]

    def words(self, start: int = 0, stop: int | None = None) -> str:
        return "".join(token[1:] for token in self.tokens[start:stop] if token[0] == '"')


@lru_cache(maxsize=1024)
def is_plain(code: str) -> bool:
    """Whether the format shows every number as itself, apart from rounding."""
    return bool(re.fullmatch(r"general|standard|@|(?:[#0]+,)?[#0]*\.?[#0]*", code, re.I)) and not code.endswith(",")


def show_number(number: float, code: str) -> Shown:
    """The number in full, with what its format adds."""
    section = _section_for(number, _sections(code))
    if section is None:
        return Shown("plain")
    if _is_time(section):
        return _angle(number, section)
    digits = section.places(*_DIGITS, "general", "@")
    if not digits:
        is_dash_for_zero = number == 0 and not any(map(str.isalpha, section.words()))
        return Shown("plain") if is_dash_for_zero else Shown("masked", section.words().strip())
    before, after = section.words(0, digits[0]), section.words(digits[-1])
    percents, thousands = len(section.places("%")), _scaling_commas(section, digits[-1])
    if thousands and after.strip() in ("k", "K", "M"):  # 50k is 50,000 of the header's unit
        return Shown("plain")
    size = abs(Decimal(repr(number))).scaleb(2 * percents - 3 * thousands)
    bare = f"{size.normalize():f}"
    figure = _with_inner_words(bare, section, digits)
    has_minus = number > 0 and before.strip().endswith(("-", "−"))
    before, after = before.translate(_DECORATION).lstrip(), after.translate(_DECORATION).rstrip()
    if not (before or after or percents or thousands or has_minus) and figure == bare:
        return Shown("plain")
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", figure):
        figure += "0"  # as text, 9.144 might be 9,144 with a point between the thousands
    text = f"{before}{'-' if number < 0 or has_minus else ''}{figure}{'%' * percents}{after}"
    return Shown("scaled" if thousands else "text", text)


def show_text(text: str, code: str) -> str:
    """Text with what a format such as @" m" puts around it."""
    section = next((section for section in _sections(code) if section.places("@")), None)
    if section is None:
        return text
    place = section.places("@")[0]
    before, after = section.words(0, place), section.words(place)
    return f"{before}{text}{after}" if f"{before}{after}".strip() else text


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    sections: list[_Section] = []
    tokens: list[str] = []
    condition = None
    for token in [*_TOKEN.findall(code[:255]), ";"]:
        if token == ";":
            sections.append(_Section(tuple(tokens), condition))
            tokens, condition = [], None
        elif found := _CONDITION.fullmatch(token):
            condition = (found[1], float(found[2]))
        elif token := _normalised(token):
            tokens.append(token)
    return tuple(sections)


def _normalised(token: str) -> str:
    """A code in lower case, a literal behind a quotation mark, or nothing for padding and colours."""
    if token[0] == '"':
        return token.removesuffix('"') if len(token) > 2 else ""
    if token[0] == "\\":
        return f'"{token[1:]}'
    if token.startswith("[$"):  # a currency and a language, which people also use for units
        return f'"{token[2:-1].partition("-")[0]}'
    if token[0] in "_*[" and not _ELAPSED.fullmatch(token):
        return ""
    return token.lower() if len(token) > 1 or token in "0#?.,%/@ymdhsYMDHS" else f'"{token}'


def _section_for(number: float, sections: tuple[_Section, ...]) -> _Section | None:
    numeric = [section for section in sections[:3] if len(sections) == 1 or not section.places("@")]
    if any(section.condition for section in numeric):
        fitting = (one for one in numeric if not one.condition or _COMPARE[one.condition[0]](number, one.condition[1]))
        return next(fitting, None)
    if number < 0 and len(numeric) > 1:
        return numeric[1]
    return numeric[2] if number == 0 and len(numeric) > 2 else next(iter(numeric), None)


def _is_time(section: _Section) -> bool:
    return any(token in ("y", "m", "d", "h", "s") or token[0] == "[" for token in section.tokens)


def _angle(days: float, section: _Section) -> Shown:
    """A spreadsheet has no format for angles, so people show degrees as hours: [h]°mm'ss."""
    has_degree_sign = any(sign in section.words() for sign in "°º˚")
    if section.places("y", "d") or not (section.places("[h]", "[hh]") or (has_degree_sign and section.places("h"))):
        return Shown("date")
    all_minutes, ticks = divmod(round(abs(days) * 86_400 * 10_000), 60 * 10_000)
    degrees, minutes = divmod(all_minutes, 60)
    seconds = f"{ticks / 10_000:07.4f}".rstrip("0").rstrip(".")
    sign = "-" if days < 0 or section.words(0, 1).startswith(("-", "−")) else ""
    hemisphere = "".join(re.findall(r"(?<![A-Za-z])[NSEW](?![A-Za-z])", section.words()))
    figure = f"{degrees}°{minutes:02d}'{seconds}\"" if has_degree_sign else f"{degrees}:{minutes:02d}:{seconds}"
    return Shown("text", f"{sign}{figure}{hemisphere}")


def _scaling_commas(section: _Section, last_digit: int) -> int:
    """Each comma that follows the digits, or stands just before the point, divides by a thousand."""
    codes = "".join(token if len(token) == 1 else "x" for token in section.tokens[: last_digit + 1])
    tail = "".join(token[0] for token in section.tokens[last_digit + 1 :]).lstrip(".")
    before_point = re.search(r"[0#?](,+)\.", codes)
    return len(tail) - len(tail.lstrip(",")) + (len(before_point[1]) if before_point else 0)


def _with_inner_words(figure: str, section: _Section, digits: list[int]) -> str:
    """415843 under 00°00'00 is 41°58'43. Spaces alone only group the digits."""
    if section.places("/") or not section.words(digits[0], digits[-1]).strip(" \u00a0\u202f,'’"):
        return figure
    point = next(iter(section.places(".")), digits[-1] + 1)
    whole, _, fraction = figure.partition(".")
    left = right = ""
    for token in reversed(section.tokens[digits[0] : point]):
        if token in _DIGITS:
            whole, left = whole[:-1], (whole[-1:] or "0") + left
        elif token[0] == '"':
            left = token[1:] + left
    for token in section.tokens[point : digits[-1] + 1]:
        if token in _DIGITS:
            fraction, right = fraction[1:], right + (fraction[:1] or "0")
        elif token[0] == '"':
            right += token[1:]
    decimals = right + fraction
    return f"{whole}{left}{'.' if decimals and '.' not in left else ''}{decimals}"
