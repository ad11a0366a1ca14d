"""A stored study's findings as a file to download."""

from collections.abc import Iterable

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from analysis.studies.display.formats import FINDING_COLUMNS, finding_rows
from analysis.studies.models import Finding, Study
from analysis.studies.results.storage import load_outline
from sites.base.versions import StateError
from sites.tables.writer import CSV_TYPE, XLSX_TYPE, Worksheet, csv_bytes, xlsx_bytes


def require_result(study: Study) -> None:
    """Refuses a study that is not done, since an empty list of findings would read as clear."""
    if study.is_pending:
        raise StateError("This study has not ended, so it has no findings yet.")
    if not study.is_done:
        raise StateError(f"This study failed, so it has no findings. {study.error}")


def findings_file(study: Study, rows: Iterable[Finding], kind: str, filters: str = "") -> HttpResponse:
    """The findings as a download of `kind` "csv" or "xlsx". `filters` says how the rows were narrowed."""
    require_result(study)
    table = finding_rows(study.snapshot, (row.as_result() for row in rows))
    if kind == "csv":
        response = HttpResponse(csv_bytes(FINDING_COLUMNS, table), CSV_TYPE)
    else:
        sheets = [Worksheet("Findings", FINDING_COLUMNS, table), _about(study, filters)]
        response = HttpResponse(xlsx_bytes(sheets), XLSX_TYPE)
    name = f"{study.airport.code}-study-{study.pk}-findings.{kind}"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


def _about(study: Study, filters: str) -> Worksheet:
    facts = {
        "Airport": study.airport.code,
        "Study": study.pk,
        "Verdict": study.summary,
        "Studied": f"{study.finished_at:%Y-%m-%d %H:%M %Z}",
        "Out of date when exported": study.is_stale,
        "Complete": study.complete,
        "Lists cut to their worst findings": len(load_outline(study).cuts),
        "Filters": filters or "none",
        "Engine": study.engine_version,
    }
    return Worksheet("Study", ("About", "Value"), facts.items())
