"""A study's result, into the database and out again."""

import hashlib
import json
from dataclasses import asdict

from analysis.rf import results
from analysis.rf.serial import finding_from_json, finding_to_json
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.models import Finding, Study, StudyDetail
from analysis.studies.wording import verdict_sentence


def finding_key(finding: results.Finding) -> str:
    return hashlib.blake2b(json.dumps(finding.key).encode(), digest_size=8).hexdigest()


def store_result(study: Study, result: results.StudyResult) -> None:
    rows = (_row(study, rank, finding) for rank, finding in enumerate(result.findings, start=1))
    Finding.objects.bulk_create(rows, batch_size=1000)
    outcome = {
        "checks": [asdict(check) for check in result.checks],
        "cleared": [finding_to_json(finding) for finding in result.cleared],
        "cuts": [cut._asdict() for cut in result.cuts],
        "unlocated": result.unlocated,
        "notes": result.notes,
    }
    StudyDetail.objects.filter(study=study).update(outcome=outcome, engine_version=ENGINE_VERSION)
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    study.verdict, study.complete = result.verdict, result.complete
    study.conflict_count, study.warning_count = len(conflicts), len(result.findings) - len(conflicts)
    study.failed_check_count = sum(check.result == "fail" for check in result.checks)
    study.worst_shortfall_db = conflicts[0].shortfall_db if conflicts else None
    study.summary = verdict_sentence(study.snapshot, result)
    study.save()


def load_result(study: Study, limit: int | None = None) -> results.StudyResult:
    """A done study's result, with all its findings or only the worst."""
    outcome = StudyDetail.objects.values_list("outcome", flat=True).get(study=study)
    return results.StudyResult(
        verdict=study.verdict,  # type: ignore[arg-type]
        complete=study.complete,
        findings=tuple(map(finding_from_json, study.findings.order_by("rank").values_list("data", flat=True)[:limit])),
        checks=tuple(results.Check(**check) for check in outcome["checks"]),
        cleared=tuple(map(finding_from_json, outcome["cleared"])),
        cuts=tuple(results.Cut(**cut) for cut in outcome["cuts"]),
        unlocated=tuple(outcome["unlocated"]),
        notes=tuple(outcome["notes"]),
    )


def _row(study: Study, rank: int, finding: results.Finding) -> Finding:
    first, second, third = [*(source.station for source in finding.sources), "", "", ""][:3]
    return Finding(
        study_id=study.pk,
        rank=rank,
        key=finding_key(finding),
        mechanism=finding.mechanism,
        severity=finding.severity,
        victim=finding.victim,
        source_1=first,
        source_2=second,
        source_3=third,
        frequency_hz=finding.frequency_hz,
        level_dbm=finding.level_dbm,
        shortfall_db=finding.shortfall_db,
        data=finding_to_json(finding),
    )
