"""The study report as a PDF. It needs no database, so the command makes the same paper as the page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from analysis.papers.finding_sections import is_must, write_findings, write_rules
from analysis.papers.input_sections import write_inputs
from analysis.papers.remedy_sections import write_payers, write_remedies
from analysis.papers.site_map import Runway, write_map
from analysis.papers.survey_sections import surveys_for, write_product_counts, write_survey
from analysis.papers.typeset import Paper
from analysis.remedies.shown import outcome_sentence, payment_sentence, shown_remedies, steps_of
from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Remedies, find_remedies
from analysis.rf.results import Finding, StudyResult
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.disclosure import Disclosure
from analysis.studies.wording import channel_name, listed, plural, station_labels, verdict_sentence

MOST_RULE_ACTIONS = 4
_TONES = {"conflicts": "bad", "warnings": "warn", "clear": "good"}


@dataclass(frozen=True, kw_only=True)
class Occasion:
    """What a stored study knows beyond its snapshot."""

    facts: Sequence[str] = ()  # lines under the title
    cautions: Sequence[str] = ()  # what a reader must know before relying on the verdict
    actions: Sequence[str] = ()  # what must be done besides what the study finds
    conditions: Sequence[str] = ()
    runways: Sequence[Runway] = ()
    engine_version: str = ENGINE_VERSION


def report_with_remedies(snapshot: Snapshot, result: StudyResult, parts: Parts) -> bytes:
    return study_report(snapshot, result, find_remedies(snapshot, parts) if result.verdict == "conflicts" else None)


def study_report(
    snapshot: Snapshot,
    result: StudyResult,
    remedies: Remedies | None = None,
    *,
    disclosure: Disclosure | None = None,
    occasion: Occasion | None = None,
) -> bytes:
    """Give it everything whole. What the reader may not see is taken out here, by `disclosure`."""
    disclosure, occasion = disclosure or Disclosure(snapshot, None), occasion or Occasion()
    result, remedies = disclosure.result(result), shown_remedies(remedies, disclosure) if remedies else None
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    labels, surveys = station_labels(snapshot), surveys_for(snapshot)

    kind = "Proposal study" if snapshot.is_proposal else "Airport study"
    paper = Paper(f"{kind} at {snapshot.airport}" if snapshot.airport else kind)
    paper.say(paper.title, "title")
    for line in (*occasion.facts, _subject(snapshot, occasion)):
        paper.say(line, "small")
    paper.section("Verdict and actions")
    paper.banner(verdict_sentence(snapshot, result), _TONES[result.verdict])
    for caution in occasion.cautions:
        paper.say(caution, "strong")
    actions = [*occasion.actions, *_actions(snapshot, result, conflicts, remedies)]
    paper.items(actions or ["Nothing needs to be done."], numbered=True)
    if occasion.conditions:
        paper.subsection("Conditions of approval")
        paper.items(occasion.conditions)
    write_survey(paper, snapshot, surveys, disclosure)
    write_map(paper, disclosure.snapshot, conflicts, occasion.runways)
    write_findings(paper, result, labels)
    write_product_counts(paper, surveys)
    write_rules(paper, result.checks)
    write_remedies(paper, remedies, result.verdict == "conflicts", labels)
    write_payers(paper, conflicts, remedies)
    write_inputs(paper, disclosure, occasion.engine_version)
    return paper.to_pdf()


def _subject(snapshot: Snapshot, occasion: Occasion) -> str:
    proposed = [station for station in snapshot.stations if station.proposed]
    removed = {station.name for station in snapshot.replaced} - {station.name for station in snapshot.stations}
    asked = listed(f"{station.name} on {channel_name(station)} MHz" for station in proposed)
    applicants = listed(station.licensee for station in proposed if station.licensee)
    parts = [
        f"Proposed{f' by {applicants}' if applicants else ''}: {asked}." if proposed else "",
        f"To be removed: {listed(sorted(removed))}." if removed else "",
        f"{plural(len(snapshot.stations), 'station')} studied, as on file on {snapshot.taken_on.isoformat()}.",
        f"AFC engine {occasion.engine_version}.",
    ]
    return " ".join(parts)


def _actions(
    snapshot: Snapshot, result: StudyResult, conflicts: Sequence[Finding], remedies: Remedies | None
) -> Iterator[str]:
    if remedies and remedies.plans:
        plan = remedies.plans[0]
        yield from (f"{measure.text} {payment_sentence(measure)}" for measure in steps_of(plan))
        if plan.clears:
            yield "Study again with these measures on file. A full study with them left no conflict."
        else:
            yield f"These measures do not clear everything. {outcome_sentence(remedies.before, plan)}"
    elif result.verdict == "conflicts":
        yield f"Clear the conflicts that are listed under Findings. {remedies.summary if remedies else ''}"
    if snapshot.is_proposal:
        parties = {name for one in conflicts for name in (one.victim, *(source.station for source in one.sources))}
        applicants = {station.licensee for station in snapshot.stations if station.proposed}
        owners = sorted({one.licensee for one in snapshot.stations if one.name in parties} - applicants - {""})
        if owners:
            yield f"Coordinate with {listed(owners, most=8)}, whose stations are in a conflict."
    failed = [check for check in result.checks if check.result == "fail"]
    if failed and (len(failed) > MOST_RULE_ACTIONS or not snapshot.is_proposal):
        must = sum(map(is_must, failed))
        required = f"Required rules account for {must:,}." if must else "None is of a required rule."
        yield f"Put right {plural(len(failed), 'failed check')} under Installation rules. {required}"
    else:
        yield from (f"Put right at {check.station}: {check.message}" for check in failed)
    if result.unlocated:
        yield f"Find the position of {listed(result.unlocated)}. Until then the study is incomplete."
    if warnings := len(result.findings) - len(conflicts) if snapshot.is_proposal and not conflicts else 0:
        yield f"Read the {plural(warnings, 'warning')} under Findings. A warning does not bar approval."
