"""An import's report in words, for the page and the command alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from sites.importing.report import REMARK_KINDS

_MAX_ROWS_NAMED = 12
_KIND_NAMES = {"errors": "error", "notices": "notice", "set_aside": "set aside"}
REPORT_HEADER = ("row", "result", "airport", "name", "column", "detail")


class Grouped(NamedTuple):
    rows: str
    column: str
    message: str


def headline(summary: Mapping[str, Any], applied: bool) -> str:
    counts = summary["counts"]
    noun = "runway" if summary["source"] == "runways" else "station"
    verbs = {"created": "created", "changed": "changed", "proposed": "submitted as proposed"}
    done = [f"{counted(counts[action], noun)} {verb}" for action, verb in verbs.items() if counts[action]]
    if not done and counts["unchanged"]:
        return f"Nothing to change: {counted(counts['unchanged'], noun)} on file already, just as in this table."
    if not done:
        return "Nothing to import."
    left = [f"{counts['unchanged']:,} left alone"] if counts["unchanged"] else []
    return f"{'Imported' if applied else 'If you import this'}: {', '.join(done + left)}."


def grouped(remarks: Iterable[Mapping[str, Any]]) -> list[Grouped]:
    """One line for all the rows of which the same thing is said."""
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for remark in remarks:
        rows[remark["column"], remark["message"]] += [remark["row"]] if remark["row"] else []
    return [Grouped(_row_list(numbers), column, message) for (column, message), numbers in rows.items()]


def changes_text(changes: Iterable[Mapping[str, str]]) -> str:
    return "; ".join(f"{c['column']}: {c['before'] or '(empty)'} → {c['after'] or '(empty)'}" for c in changes)


def report_rows(entries: Mapping[str, Any]) -> Iterator[tuple[object, ...]]:
    """Every entry, for a spreadsheet with REPORT_HEADER."""
    for kind in REMARK_KINDS:
        for remark in entries.get(kind, ()):
            yield remark["row"], _KIND_NAMES[kind], "", "", remark["column"], remark["message"]
    for row in entries.get("rows", ()):
        yield row["row"], row["action"], row["airport"], row["name"], "", changes_text(row["changes"])


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _row_list(numbers: list[int]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number - runs[-1][-1] <= 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    named = ", ".join(str(run[0]) if run[0] == run[-1] else f"{run[0]}–{run[-1]}" for run in runs[:_MAX_ROWS_NAMED])
    more = sum(map(len, runs[_MAX_ROWS_NAMED:]))
    return f"{named} and {more:,} more" if more else named
