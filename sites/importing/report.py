"""A plan as JSON: a short summary, and the entries that go with it row by row."""

import hashlib
from collections import Counter
from typing import Any, NamedTuple

from sites.importing.plan import ACTIONS, Plan
from sites.tables.table import Column

REMARK_KINDS = ("errors", "notices", "set_aside")


class Report(NamedTuple):
    summary: dict[str, Any]
    entries: dict[str, list[dict[str, Any]]]


def report_of(plan: Plan) -> Report:
    return Report(_summary(plan), _entries(plan))


def _summary(plan: Plan) -> dict[str, Any]:
    actions = Counter(outcome.action for outcome in plan.outcomes)
    counts: dict[str, int] = {action: actions[action] for action in ACTIONS}
    counts |= {
        "bad_rows": len({error.row for error in plan.errors}),
        "set_aside": len(plan.set_aside),
        "other_airports": plan.rows_elsewhere,
        "notices": len(plan.notices),
    }
    return {
        "source": plan.table.source,
        "counts": counts,
        # Choices are pairs, because PostgreSQL does not keep the order of an object's keys.
        "questions": [question._asdict() | {"choices": list(question.choices.items())} for question in plan.questions],
        "columns": [_column(column) for column in plan.table.columns],
        "airports": [
            {"code": target.airport.code, "name": target.airport.name, "new": target.airport.pk is None}
            for target in plan.airports
            if target.airport.pk or target.has_work
        ],
        "new_licensees": plan.new_licensees,
        "proposals": [],
        "outdated": False,
        "digest": _digest(plan),
    }


def _entries(plan: Plan) -> dict[str, list[dict[str, Any]]]:
    rows = [
        outcome._asdict()
        | {"changes": [{"column": column, "before": old, "after": new} for column, old, new in outcome.changes]}
        for outcome in plan.outcomes
    ]
    return {"rows": rows} | {kind: [remark._asdict() for remark in getattr(plan, kind)] for kind in REMARK_KINDS}


def public_report(summary: dict[str, Any], entries: dict[str, Any]) -> dict[str, Any]:
    """The report as the API and the command give it."""
    questions = [
        question | {"choices": [answer for answer, _ in question["choices"]]} for question in summary["questions"]
    ]
    shown = {key: summary[key] for key in ("outdated", "columns", "airports", "new_licensees", "proposals")}
    return {"kind": summary["source"], "questions": questions, **shown, **entries}


def _column(column: Column) -> dict[str, Any]:
    shown = {name: getattr(column, name) for name in ("key", "header", "field", "unit", "unrecognised")}
    return shown | {"samples": column.samples[:3]}


def _digest(plan: Plan) -> str:
    """Differs whenever the plan would do something other than what its preview showed."""
    shown = (plan.outcomes, [error.row for error in plan.errors], [question.key for question in plan.questions])
    return hashlib.sha256(ascii(shown).encode()).hexdigest()
