"""Dates. 01/02/2027 is refused unless the order of day and month is known."""

import re
from datetime import date, datetime

from sites.base.values.text import quoted, typed
from sites.errors import InputError

FIRST_YEAR, LAST_YEAR = 1900, 2200
_MONTHS = "january february march april may june july august september october november december"
_TIME = re.compile(r"[t ][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)? ?(?:[ap]m|z|[+-][0-9:]{2,5})?$")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{4})([0-9]{2})([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_DAY, _MONTH, _YEAR = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})", r"(?P<year>[0-9]{4}|[0-9]{2})"
_NAMED = [re.compile(r"[-/., ]+".join(order)) for order in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR))]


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
