"""Writes a study's result to the database, and reads it back."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from json.encoder import encode_basestring_ascii as _quoted
from operator import attrgetter
from typing import Any

from django.db.models import Q
from django.utils import timezone

from analysis.rf import results
from analysis.rf.errors import StudyError
from analysis.rf.serial import (
    finding_from_json,
    finding_to_stored,
    note_stations,
    notes_about,
    receivers_from_json,
    receivers_to_json,
    stations_in_wording,
)
from analysis.rf.study import ENGINE_VERSION, find_conflicts
from analysis.studies import packing
from analysis.studies.memory import once_done
from analysis.studies.models import BudgetPack, Finding, Study, StudyDetail
from analysis.studies.results.comparison import (
    Extent,
    compare_conflicts,
    compare_inputs,
    hidden_below_db,
    surely_cleared,
)
from analysis.studies.results.news import News, still_news
from sites.base.db import insert_all, insert_rows, update_row

_COPIED = (
    *("mechanism", "severity", "victim", "host", "order", "frequency_hz"),
    *("level_dbm", "limit_dbm", "shortfall_db", "excess_db", "probability"),
)
_copied_fields = attrgetter(*_COPIED)
_COLUMNS = (
    *("study_id", "rank", "key", "change", "responsible"),
    *("source_1", "coefficient_1", "source_2", "coefficient_2", "source_3", "coefficient_3"),
    *_COPIED,
)


def finding_key(finding: results.Finding) -> str:
    """A short hash that is the same for this finding in every study."""
    mechanism, victim, sources, frequency_hz = finding.key
    # What json.dumps makes of the key, in a fifth of its time.
    text = f'["{mechanism}", {_quoted(victim)}, [{", ".join(map(_source_as_json, sources))}], {frequency_hz}]'
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()


@lru_cache(maxsize=4096)
def _source_as_json(source: results.Source) -> str:
    return f"[{_quoted(source.station)}, {source.coefficient}]"


def load_result(study: Study, limit: int | None = None) -> results.StudyResult:
    """A done study's result, with all its findings or only the worst."""
    findings = tuple(load_findings(study.findings.order_by("rank")[:limit])) if limit != 0 else ()
    return replace(_less_findings(study), findings=findings)


@once_done(lambda result: 1 + len(result.checks) // 5 + 2 * len(result.cleared))
def _less_findings(study: Study) -> results.StudyResult:
    outline = load_outline(study)
    checks, cleared = StudyDetail.objects.values_list("packed_checks", "packed_cleared").get(study=study)
    return replace(outline, checks=packing.unpack_checks(checks), cleared=packing.unpack_findings(cleared))


@once_done(lambda outline: 2 + len(outline.receivers) // 4 + len(outline.other_airports) // 4)
def load_outline(study: Study) -> results.StudyResult:
    """A done study's result without its long lists: no findings, checks or what clears."""
    if not study.is_done:
        raise ValueError(f"{study} is {study.status}, so it has no result.")
    outcome = study.outcome
    return results.StudyResult(
        verdict=study.verdict,  # type: ignore[arg-type]
        complete=study.complete,
        findings=(),
        cuts=tuple(results.Cut(**cut) for cut in outcome["cuts"]),
        unlocated=tuple(outcome["unlocated"]),
        notes=_load_notes(study, outcome),
        closest=finding_from_json(outcome["closest"]) if outcome.get("closest") else None,
        **receivers_from_json(outcome),
    )


def _load_notes(study: Study, outcome: Mapping[str, Any]) -> tuple[str, ...]:
    stations = outcome.get("note_stations", {})
    if "note_stations" not in outcome and outcome["notes"]:  # stored by engine 1.0
        names = {station.name for station in (*study.snapshot.stations, *study.snapshot.replaced)}
        stations = {text: stations_in_wording(text, names) for text in outcome["notes"]}
    return notes_about(outcome["notes"], stations)


def load_conflicts(study: Study) -> results.StudyResult:
    """A done study's kept conflicts without their budgets, and those of its cuts that may hide more."""
    outline = load_outline(study)
    # A list that reaches its warnings holds all its conflicts.
    warned = study.findings.filter(severity="warning").values_list("victim", "mechanism")
    cuts = set(outline.cuts).difference(warned) if study.conflicts_cut else set()
    conflicts = tuple(row.as_result() for row in study.findings.conflicts().order_by("rank"))
    return replace(outline, findings=conflicts, cuts=tuple(cuts))


def load_news(study: Study) -> dict[str, News]:
    """By key, the conflicts that came or grew in this study of an airport, or in one before, and still stand."""
    if (stored := study.outcome.get("news")) is not None:
        return {key: News.from_json(one) for key, one in stored.items()}
    # Engine 1.0 kept only what changed since the study before, and not how bad it had been.
    day, unknown = timezone.localdate(study.finished_at), Extent(None, None, 0.0)
    changed = study.findings.conflicts().exclude(change="")
    return {
        row.key: News(day, row.victim, row.as_result().mechanism, unknown if row.change == "worse" else None)
        for row in changed
    }


def load_findings(rows: Iterable[Finding]) -> list[results.Finding]:
    """These rows as whole findings, with their budgets and notes."""
    places = [(row, *divmod(row.rank - 1, BudgetPack.FINDINGS)) for row in rows]
    wanted: dict[int, set[int]] = {}
    for row, number, _ in places:
        wanted.setdefault(row.study_id, set()).add(number)
    if not wanted:
        return []
    which = Q(*(Q(study=study, number__in=numbers) for study, numbers in wanted.items()), _connector=Q.OR)
    stored = BudgetPack.objects.filter(which)
    packs = {(pack.study_id, pack.number): packing.UnpackedBudgets(pack.packed) for pack in stored}
    return [packs[row.study_id, number].finding(row.as_result, place) for row, number, place in places]


@dataclass(frozen=True)
class PackedResult:
    """A result that is ready to be written."""

    study_fields: dict[str, Any]
    detail_fields: dict[str, Any]
    rows: Sequence[tuple[Any, ...]]
    budget_packs: Sequence[bytes]


def pack_result(
    study: Study, result: results.StudyResult, summary: str, payers_past_the_cut: Sequence[str] = ()
) -> PackedResult:
    """Does the slow part of storing a result, so that the transaction is short."""
    findings, size = result.findings, BudgetPack.FINDINGS
    conflicts = [finding for finding in findings if finding.severity == "conflict"]
    since, changes, news = _since_the_study_before(study, result)
    return PackedResult(
        study_fields={
            "verdict": result.verdict,
            "complete": result.complete,
            "conflict_count": len(conflicts),
            "conflicts_cut": bool(hidden_below_db(findings, result.cuts)),
            "warning_count": len(findings) - len(conflicts),
            "failed_check_count": sum(check.result == "fail" for check in result.checks),
            "worst_shortfall_db": conflicts[0].shortfall_db if conflicts else None,
            "worst_excess_db": conflicts[0].excess_db if conflicts else None,
            "longest_s_per_hour": max((one.disturbed_s_per_hour for one in result.receivers), default=0.0),
            "summary": summary,
        },
        detail_fields={
            "engine_version": ENGINE_VERSION,
            "outcome": {
                "cuts": [cut._asdict() for cut in result.cuts],
                "unlocated": list(result.unlocated),
                "notes": list(result.notes),
                "note_stations": note_stations(result.notes),
                **receivers_to_json(result, exact=True),
                "closest": result.closest and finding_to_stored(result.closest),
                "since": since,
                "news": {key: one.to_json() for key, one in news.items()},
                **({"payers_past_the_cut": list(payers_past_the_cut)} if payers_past_the_cut else {}),
            },
            "packed_checks": packing.pack_checks(result.checks),
            "packed_cleared": packing.pack_findings(result.cleared),
        },
        rows=[_row(study.id, rank, finding, changes) for rank, finding in enumerate(findings, start=1)],
        budget_packs=[packing.pack_budgets(findings[start : start + size]) for start in range(0, len(findings), size)],
    )


def store_packed(study: Study, packed: PackedResult) -> None:
    """Writes a packed result. Call it in the transaction that marks the study done."""
    insert_rows(Finding, _COLUMNS, packed.rows)
    insert_all([BudgetPack(study=study, number=number, packed=one) for number, one in enumerate(packed.budget_packs)])
    update_row(StudyDetail, study.pk, **packed.detail_fields)
    for name, value in packed.study_fields.items():
        setattr(study, name, value)
    update_row(Study, study.pk, **packed.study_fields)


def _since_the_study_before(
    study: Study, result: results.StudyResult
) -> tuple[dict[str, Any] | None, dict[str, str], dict[str, News]]:
    """The counts, each finding's change, and the news. All are stored, since the study before may be pruned."""
    earlier = Study.objects.filter(airport=study.airport_id).of_whole_airports().done().filter(pk__lt=study.pk)
    previous = None if study.proposal_id else earlier.order_by("pk").last()
    if previous is None or previous.finished_at is None:
        return None, {}, {}
    inputs = compare_inputs(previous.snapshot, study.snapshot)
    before = load_conflicts(previous)
    if other_engine := previous.engine_version != ENGINE_VERSION:
        # Or all that the two engines see differently would pass for a change at the airport.
        try:
            found = find_conflicts(previous.snapshot) if any(inputs.values()) else None
        except StudyError:
            return None, {}, {}
        before = result if found is None else replace(before, findings=found, cuts=())
    comparison = compare_conflicts(before, result)
    today = timezone.localdate()
    was = {finding.key: Extent.of(finding) for finding in before.findings}
    came = {
        finding_key(one): News(today, one.victim, one.mechanism, was.get(one.key))
        for one in (*comparison.new, *comparison.worse)
    }
    conflicts = {finding_key(one): one for one in result.findings if one.severity == "conflict"}
    kept = still_news(load_news(previous), conflicts, hidden_below_db(result.findings, result.cuts))
    since = {
        "studied_at": previous.finished_at.isoformat(),
        "new": len(comparison.new),
        "worse": len(comparison.worse),
        "cleared": len(surely_cleared(comparison.cleared, result, study.snapshot)),
        **({"engine_before": previous.engine_version} if other_engine else {}),
    }
    return since | inputs, {key: one.change for key, one in came.items()}, came | kept


def _row(study_id: int, rank: int, finding: results.Finding, changes: Mapping[str, str]) -> tuple[Any, ...]:
    key = finding_key(finding)
    first, second, third, *_ = *finding.sources, ("", 0), ("", 0)
    payers = "\n".join(finding.responsible)
    return study_id, rank, key, changes.get(key, ""), payers, *first, *second, *third, *_copied_fields(finding)
