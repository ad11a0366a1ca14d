"""Dates. 01/02/2027 is refused unless the order of day and month is known."""

import re
from calendar import monthrange
from datetime import date, datetime
from typing import NamedTuple

from sites.base.values.patterns import regex
from sites.base.values.text import quoted, typed
from sites.errors import InputError

FIRST_YEAR, LAST_YEAR = 1900, 2200
_MONTHS = "january february march april may june july august september october november december"
_TIME = regex(r"[t ][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)? ?(?:[ap]m|z|[+-][0-9:]{2,5})?$")
_YEAR_FIRST = regex(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{4})([0-9]{2})([0-9]{2})")
_YEAR_LAST = regex(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_DAY, _MONTH, _YEAR = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})", r"(?P<year>[0-9]{4}|[0-9]{2})"
_NAMED = [re.compile(r"[-/., ]+".join(order)) for order in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR))]
_UNKNOWN = regex(r"unk(?:n|nown)?\.?|not? ?(?:known|recorded|date)|n/?[kd]|\?+")
_PARTIAL = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>[0-9]{4})(?:[-/.](?P<month>[0-9]{1,2}))?",
        r"(?P<month>[0-9]{1,2}|[a-z]{3,9})[-/., ]+(?P<year>[0-9]{4})",
    )
]


class Period(NamedTuple):
    """The days that a date may stand for: one day, a month or a year."""

    first: date
    last: date

    def __str__(self) -> str:
        """Like 2016, 2019-03 or 2019-03-15, which read back as the same period."""
        return self.first.isoformat()[: self._by_length(10, 7, 4)]

    @property
    def words(self) -> str:
        """Like 2016, Mar 2019 or 15 Mar 2019."""
        parts = (str(self.first.day), _MONTHS.split()[self.first.month - 1][:3].title(), str(self.first.year))
        return " ".join(parts[self._by_length(0, 1, 2) :])

    def _by_length(self, day: int, month: int, year: int) -> int:
        return day if self.first == self.last else month if self.first.month == self.last.month else year


def parse_period(value: object, *, day_first: bool | None = None) -> Period | None:
    """A date as far as it is known: a day, "3/2019" or "2016". None for "unk" and its like."""
    text = "" if isinstance(value, date) else typed(value).lower()
    if _UNKNOWN.fullmatch(text):
        return None
    match = _PARTIAL[0].fullmatch(text) or _PARTIAL[1].fullmatch(text)
    if not match or (match["month"] and not isinstance(value, str)):  # the number 2019.1 may be January or October
        day = parse_date(value, day_first=day_first)
        return Period(day, day)
    year = int(match["year"])
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(f"{quoted(value)} is not between {FIRST_YEAR} and {LAST_YEAR}.")
    if not match["month"]:
        return Period(date(year, 1, 1), date(year, 12, 31))
    for month, name in enumerate(_MONTHS.split(), 1):
        if name.startswith(match["month"]) or match["month"].lstrip("0") == str(month):
            return Period(date(year, month, 1), date(year, month, monthrange(year, month)[1]))
    raise InputError(f"{quoted(value)} is no month of the calendar.")


def parse_date(value: object, *, day_first: bool | None = None) -> date:
    if isinstance(value, date):
        day = value.date() if isinstance(value, datetime) else value
    else:
        year, month, day_of_month = _parts(_TIME.sub("", typed(value).lower()), value, day_first)
        try:
            day = date(year, month, day_of_month)
        except ValueError:
            raise InputError(f"{quoted(value)} is no day of the calendar.") from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise InputError(f"{quoted(value)} is not between {FIRST_YEAR} and {LAST_YEAR}.")
    return day


def day_first_in(text: str) -> bool | None:
    """Whether this date proves that its writer puts the day first, or the month."""
    match = _YEAR_LAST.fullmatch(_TIME.sub("", text.strip().lower()))
    if not match or (int(match[1]) > 12) == (int(match[3]) > 12):
        return None
    return int(match[1]) > 12


def has_two_orders(text: str) -> bool:
    """Whether this date reads differently with the day first and with the month first."""
    match = _YEAR_LAST.fullmatch(_TIME.sub("", text.strip().lower()))
    return bool(match and match[2] != "." and int(match[1]) != int(match[3]) and day_first_in(text) is None)


def _parts(text: str, value: object, day_first: bool | None) -> tuple[int, int, int]:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, match.groups()))
        return year, month, day
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), _year(match[4])
        if first > 12 or second > 12:
            day_first = first > 12
        elif match[2] == ".":
            day_first = True
        elif day_first is None and first != second:
            raise InputError(
                f"{quoted(value)} could be {year}-{first:02d}-{second:02d} or {year}-{second:02d}-{first:02d}. "
                "Write it as one of those."
            )
        return (year, second, first) if day_first else (year, first, second)
    if match := _NAMED[0].fullmatch(text) or _NAMED[1].fullmatch(text):
        for month, name in enumerate(_MONTHS.split(), 1):
            if name.startswith(match["month"]):
                return _year(match["year"]), month, int(match["day"])
    raise InputError(f"{quoted(value)} is not a date. Write it like 2027-03-15.")


def _year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    return int(digits) + (1900 if int(digits) >= 69 else 2000)  # the pivot of POSIX's strptime
