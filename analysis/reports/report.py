"""The study report as a PDF. It needs no database, so the command makes the same paper as the page."""

from analysis.reports.paper import Paper
from analysis.reports.sections.context import ReportContext
from analysis.reports.sections.findings import write_findings, write_other_airports, write_rules
from analysis.reports.sections.inputs import write_attachments, write_inputs
from analysis.reports.sections.remedies import write_payers, write_remedies
from analysis.reports.sections.site_map import write_map
from analysis.reports.sections.summary import write_summary
from analysis.reports.sections.survey import surveys_for, write_product_counts, write_survey
from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Remedies, find_remedies
from analysis.rf.results import StudyResult
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.receivers import receiver_lines
from analysis.studies.display.remedies import disclosed_remedies


def report_with_remedies(snapshot: Snapshot, result: StudyResult, parts: Parts) -> bytes:
    """Searches for remedies and makes the PDF, as `afc study` does."""
    return study_report(snapshot, result, find_remedies(snapshot, parts) if result.verdict == "conflicts" else None)


def study_report(
    snapshot: Snapshot,
    result: StudyResult,
    remedies: Remedies | None = None,
    *,
    disclosure: Disclosure | None = None,
    context: ReportContext | None = None,
) -> bytes:
    """Makes the PDF. Give it everything whole: `disclosure` takes out what the reader may not see."""
    disclosure, context = disclosure or Disclosure(snapshot, None), context or ReportContext()
    result, remedies = disclosure.result(result), disclosed_remedies(remedies, disclosure) if remedies else None
    to_settle = context.open_conflicts(snapshot, result)
    surveys = surveys_for(snapshot)
    lines = receiver_lines(disclosure.snapshot, result)

    kind = "Proposal study" if snapshot.is_proposal else "Airport study"
    paper = Paper(f"{kind} at {snapshot.airport}" if snapshot.airport else kind)
    write_summary(paper, disclosure.snapshot, result, lines, remedies, context)
    write_survey(paper, snapshot, surveys, disclosure)
    write_map(paper, disclosure.snapshot, to_settle, context.runways, context.layout, context.picture)
    write_findings(paper, disclosure.snapshot, result, lines, context)
    write_other_airports(paper, result)
    write_product_counts(paper, surveys)
    write_rules(paper, result.checks)
    write_remedies(paper, remedies, result.verdict == "conflicts", snapshot)
    goes_ahead = context.standing is None or context.standing.statement.goes_ahead
    write_payers(paper, to_settle, remedies, context.who_pays, goes_ahead=goes_ahead)
    write_inputs(paper, disclosure, result.receivers, context.engine_version, context.filled_in)
    write_attachments(paper, context.attachments)
    return paper.to_pdf()
