"""A stored study's result, read back."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db.models import Q

from analysis.rf import results
from analysis.studies.models import BudgetPack, Finding, Study
from analysis.studies.packing import unpack_budgets, unpack_checks, unpack_findings


def finding_key(finding: results.Finding) -> str:
    return hashlib.blake2b(json.dumps(finding.key).encode(), digest_size=8).hexdigest()


def load_result(study: Study, limit: int | None = None) -> results.StudyResult:
    """A done study's result, with all its findings or only the worst."""
    return replace(
        load_outline(study),
        findings=tuple(load_findings(study.findings.order_by("rank")[:limit])),
        checks=unpack_checks(study.detail.packed_checks),
        cleared=unpack_findings(study.detail.packed_cleared),
    )


def load_outline(study: Study) -> results.StudyResult:
    """A done study's result without its long lists: no findings, checks or what clears."""
    if not study.is_done:
        raise ValueError(f"{study} is {study.status}, so it has no result.")
    if not study.detail.outcome:  # read before the study ended
        study.detail.refresh_from_db()
    outcome = study.detail.outcome
    return results.StudyResult(
        verdict=study.verdict,  # type: ignore[arg-type]
        complete=study.complete,
        findings=(),
        cuts=tuple(results.Cut(**cut) for cut in outcome["cuts"]),
        unlocated=tuple(outcome["unlocated"]),
        notes=tuple(outcome["notes"]),
    )


def load_conflicts(study: Study) -> results.StudyResult:
    """A done study's kept conflicts without their budgets, and those of its cuts that may hide more."""
    outline = load_outline(study)
    # A list that reaches its warnings holds all its conflicts.
    warned = study.findings.filter(severity="warning").values_list("victim", "mechanism")
    cuts = set(outline.cuts).difference(warned) if study.conflicts_cut else set()
    conflicts = tuple(row.as_result() for row in study.findings.conflicts().order_by("rank"))
    return replace(outline, findings=conflicts, cuts=tuple(cuts))


def load_findings(rows: Iterable[Finding]) -> list[results.Finding]:
    """These rows as whole findings, with their budgets and notes."""
    places = [(row, *divmod(row.rank - 1, BudgetPack.FINDINGS)) for row in rows]
    wanted: dict[int, set[int]] = {}
    for row, number, _ in places:
        wanted.setdefault(row.study_id, set()).add(number)
    if not wanted:
        return []
    which = Q(*(Q(study=study, number__in=numbers) for study, numbers in wanted.items()), _connector=Q.OR)
    packs: dict[tuple[int, int], list[dict[str, Any]]] = {
        (pack.study_id, pack.number): unpack_budgets(pack.packed) for pack in BudgetPack.objects.filter(which)
    }
    return [replace(row.as_result(), **packs[row.study_id, number][place]) for row, number, place in places]
