"""An import's report: as JSON to store, and in words for the page and the command."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from sites.importing.models import LeftOutRow
from sites.importing.plan import ACTIONS, Plan
from sites.importing.plan.corrections import open_rows
from sites.tables.meaning.notations import notation_answer
from sites.tables.table import Column, Remark

REMARK_KINDS = ("errors", "notices", "set_aside")


class Report(NamedTuple):
    """A plan as JSON: a short summary, and the entries that go with it row by row."""

    summary: dict[str, Any]
    entries: dict[str, list[dict[str, Any]]]


def report_of(plan: Plan) -> Report:
    actions = Counter(outcome.action for outcome in plan.outcomes)
    counts: dict[str, int] = {action: actions[action] for action in ACTIONS}
    counts |= {
        "bad_rows": len({error.row for error in plan.errors}),
        "set_aside": len(plan.set_aside),
        "other_airports": plan.rows_elsewhere,
        "notices": len(plan.notices),
    }
    if doubts := sum(not doubt.confirmed for doubt in plan.doubts):
        counts["doubts"] = doubts
    if listings := sum(len(target.listings) for target in plan.airports):
        gone = sum(line.task == "gone" for line in plan.follow_ups)
        counts |= {"listings": listings, "gone": gone, "to_check": len(plan.follow_ups) - gone}
    worklist = Counter(row.state for target in plan.airports for row in target.worklist)
    summary = {
        "source": plan.table.source,
        "counts": counts,
        # Choices are pairs, because PostgreSQL does not keep the order of an object's keys.
        "questions": [question._asdict() | {"choices": list(question.choices.items())} for question in plan.questions],
        "suggestions": [one._asdict() | {"choices": list(one.choices.items())} for one in plan.table.suggestions],
        "columns": [_column(column) for column in plan.table.columns],
        "airports": [
            {"code": target.airport.code, "name": target.airport.name, "new": target.airport.pk is None}
            for target in plan.airports
            if target.airport.pk or target.has_work
        ],
        "new_licensees": plan.new_licensees,
        "spellings": [line._asdict() for line in plan.spellings],
        "worklist": {state: worklist[state] for state in LeftOutRow.State.values},
        "proposals": [],
        "outdated": False,
        "digest": _digest(plan),
    }
    rows = [
        outcome._asdict()
        | {"changes": [{"column": column, "before": old, "after": new} for column, old, new in outcome.changes]}
        for outcome in plan.outcomes
    ]
    remarks = {kind: [_remark(remark) for remark in getattr(plan, kind)] for kind in REMARK_KINDS}
    return Report(
        summary,
        {"rows": rows, "open_rows": open_rows(plan), "follow_ups": [line._asdict() for line in plan.follow_ups]}
        | remarks,
    )


def public_report(summary: dict[str, Any], entries: dict[str, Any]) -> dict[str, Any]:
    """The report as the API and the command give it."""
    asked = {
        key: [one | {"choices": [answer for answer, _ in one["choices"]]} for one in summary.get(key, [])]
        for key in ("questions", "suggestions")
    }
    shown = {key: summary[key] for key in ("outdated", "columns", "airports", "new_licensees", "proposals")}
    shown |= {"spellings": summary.get("spellings", []), "remembered": summary.get("remembered")}
    shown |= {"worklist": summary.get("worklist")}
    return {"kind": summary["source"], **asked, **shown, **entries}


def _remark(remark: Remark) -> dict[str, Any]:
    return {key: value for key, value in remark._asdict().items() if key != "weighty" or value}


def _column(column: Column) -> dict[str, Any]:
    shown = {name: getattr(column, name) for name in ("key", "header", "field", "unit", "unrecognised")}
    kept = not column.field and not column.dropped
    return shown | {"kept": kept, "notation": notation_answer(column), "samples": column.samples[:3]}


def _digest(plan: Plan) -> str:
    """Differs whenever the plan would do something other than what its preview showed."""
    shown = (plan.outcomes, [error.row for error in plan.errors], [question.key for question in plan.questions])
    return hashlib.sha256(ascii((shown, plan.follow_ups) if plan.follow_ups else shown).encode()).hexdigest()


_MAX_ROWS_NAMED = 12
_KIND_NAMES = {"errors": "error", "notices": "notice", "set_aside": "set aside"}
_FOLLOW_UPS = {"gone": "gone from the list", "to_check": "to check"}
REPORT_HEADER = ("row", "result", "airport", "name", "column", "detail")


class Grouped(NamedTuple):
    rows: str
    column: str
    message: str


def headline(summary: Mapping[str, Any], applied: bool) -> str:
    """One sentence on what the import did, or would do."""
    counts = summary["counts"]
    noun = "runway" if summary["source"] == "runways" else "station"
    verbs = {"created": "created", "changed": "changed", "proposed": "submitted as proposed"}
    done = [f"{counted(counts[action], noun)} {verb}" for action, verb in verbs.items() if counts[action]]
    done += [f"{counts[key]:,} {words}" for key, words in _FOLLOW_UPS.items() if counts.get(key)]
    if not done and counts.get("listings"):
        done = [f"{counted(counts['listings'], 'listing')} noted"]
    if settled := summary.get("worklist", {}).get("imported"):
        done.append(f"{counted(settled, 'row')} taken off the worklist")
    if not done and counts["unchanged"] and summary["source"] != "stations":
        return f"Nothing to change: {counted(counts['unchanged'], noun)} on file already."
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
    for line in entries.get("follow_ups", ()):
        yield "", "gone" if line["task"] == "gone" else "to check", line["airport"], line["name"], "", line["detail"]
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
