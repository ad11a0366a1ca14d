"""The report's first section: the verdict, any decision, who is disturbed, and what is to be done."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from analysis.reports.paper import Paper
from analysis.reports.sections.ground import Picture
from analysis.reports.sections.receivers import write_basis, write_lead, write_measuring
from analysis.reports.sections.site_map import Runway
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Plan, Remedies
from analysis.rf.results import Finding, StudyResult
from analysis.rf.rules import is_must
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.basis import FilledIn, is_first_engine
from analysis.studies.display.checks import checks_view
from analysis.studies.display.receivers import ReceiverLine
from analysis.studies.display.remedies import outcome_sentence, payment_sentence, steps_of
from analysis.studies.display.wording import channel_name, listed, open_sentence, plural, verdict_sentence

if TYPE_CHECKING:  # a report of a file is written with no database
    from sites.roofs.layout import Layout

MOST_RULE_ACTIONS = 4
_TONES = {"conflicts": "bad", "warnings": "warn", "clear": "good"}
_FIRST_ENGINE = (
    "Engine {} made this study. It judged each signal alone, and worked out no disturbed time. A new study may reach "
    "another verdict."
)


@dataclass(frozen=True, kw_only=True)
class ReportContext:
    """What a stored study adds to its report: its proposal, its decision and its airport."""

    facts: Sequence[str] = ()  # lines under the title
    cautions: Sequence[str] = ()  # what a reader must know before relying on the verdict
    actions: Sequence[str] = ()  # what must be done besides what the study finds
    who_pays: Sequence[str] = ()  # for a proposal's work, then where each neighbour stands
    decision: str = ""  # who decided what on this study, and when
    reason: str = ""  # theirs
    approved: bool = False
    conditions: Sequence[str] = ()
    acceptances: Mapping[object, str] = field(default_factory=dict)  # by Finding.key: who accepted it, when and why
    filled_in: FilledIn = field(default_factory=dict)
    runways: Sequence[Runway] = ()
    layout: "Layout | None" = None
    picture: Picture | None = None
    engine_version: str = ENGINE_VERSION
    # Receivers with a conflict past the cut of a list that is not known to be accepted.
    open_past_a_cut: Collection[str] = ()

    def open_conflicts(self, snapshot: Snapshot, result: StudyResult) -> list[Finding]:
        """A whole airport's accepted conflicts are left out. A proposal answers for all of its own."""
        accepted = () if snapshot.is_proposal else self.acceptances
        return [one for one in result.findings if one.severity == "conflict" and one.key not in accepted]

    def accepted_receivers(self, snapshot: Snapshot, result: StudyResult) -> set[str]:
        """Those that have conflicts, and none that is open."""
        in_conflict = {one.victim for one in result.findings if one.severity == "conflict"}
        return in_conflict - {one.victim for one in self.open_conflicts(snapshot, result)} - {*self.open_past_a_cut}


def write_summary(
    paper: Paper,
    snapshot: Snapshot,
    result: StudyResult,
    lines: Sequence[ReceiverLine],
    remedies: Remedies | None,
    context: ReportContext,
) -> None:
    """Give it what the reader may see."""
    paper.say(paper.title, "title")
    for line in (*context.facts, _subject(snapshot, context.engine_version)):
        paper.say(line, "small")
    paper.section("Verdict and actions")
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    to_settle, settled = context.open_conflicts(snapshot, result), context.accepted_receivers(snapshot, result)
    is_settled = bool(conflicts) and not to_settle and not context.open_past_a_cut
    sentence = verdict_sentence(snapshot, result)
    if len(to_settle) < len(conflicts):
        victims = [finding.victim for finding in to_settle]
        may_hide_more = not {*context.open_past_a_cut} <= {*victims}
        sentence = open_sentence(snapshot, result, victims, may_hide_more=may_hide_more)
    paper.banner(sentence, "warn" if is_settled else _TONES[result.verdict])
    first_engine = _FIRST_ENGINE.format(context.engine_version) if is_first_engine(context.engine_version) else ""
    for line in filter(None, (first_engine, *context.cautions, context.decision)):
        paper.say(line, "strong")
    if context.reason:
        paper.say(f"Reason: {context.reason}")
    if accepted := sum(finding.key in context.acceptances for finding in conflicts):
        apart = f" No conflict is left open at {listed(sorted(settled), most=5)}." if settled else ""
        paper.say(f"Conflicts accepted in writing: {accepted:,} of {len(conflicts):,}. Findings names them.{apart}")
    write_lead(paper, snapshot, [line for line in lines if line.station not in settled])

    paper.subsection("What to do")
    actions = [*context.actions]
    if not is_settled:
        actions += _conflict_actions(snapshot, result, to_settle, remedies, approved=context.approved)
    actions += _other_actions(snapshot, result, _plan(remedies, approved=context.approved or is_settled))
    paper.items(actions or ["Nothing needs to be done."], numbered=True)
    rules = checks_view(result.checks)
    if required := len(rules.required_not_stated):
        unknown = plural(len(rules.not_stated), "installation rule")
        verb = "is" if required == 1 else "are"
        paper.say(f"The verdict leaves out {unknown} with no answer on file. {required} {verb} required.")
    if context.conditions:
        paper.subsection("Conditions of approval")
        paper.items(context.conditions)
    write_measuring(paper, snapshot, result)
    if result.verdict != "conflicts" and snapshot.stations:
        write_basis(paper, snapshot, result, context.engine_version, context.filled_in)
    paper.lines_to_fill(["Checked by", "Signature", "Date"])


def _subject(snapshot: Snapshot, engine_version: str) -> str:
    proposed = [station for station in snapshot.stations if station.proposed]
    removed = {station.name for station in snapshot.replaced} - {station.name for station in snapshot.stations}
    asked = listed(f"{station.name} on {channel_name(station)} MHz" for station in proposed)
    applicants = listed(station.licensee for station in proposed if station.licensee)
    parts = [
        f"Proposed{f' by {applicants}' if applicants else ''}: {asked}." if proposed else "",
        f"To be removed: {listed(sorted(removed))}." if removed else "",
        f"{plural(len(snapshot.stations), 'station')} studied, as on file on {snapshot.taken_on.isoformat()}.",
        f"AFC engine {engine_version}.",
    ]
    return " ".join(parts)


def _plan(remedies: Remedies | None, *, approved: bool) -> Plan | None:
    """What was approved is the proposal as it stands, so a plan would be an order to build something else."""
    return remedies.plans[0] if remedies and remedies.plans and not approved else None


def _conflict_actions(
    snapshot: Snapshot, result: StudyResult, conflicts: Sequence[Finding], remedies: Remedies | None, *, approved: bool
) -> Iterator[str]:
    plan = _plan(remedies, approved=approved)
    if remedies and plan:
        yield from (f"{measure.text} {payment_sentence(measure)}" for measure in steps_of(plan))
        if plan.clears:
            yield "Study again with these measures on file. A full study with them left no conflict."
        else:
            yield f"These measures do not clear everything. {outcome_sentence(remedies.before, plan)}"
    elif result.verdict == "conflicts" and approved:
        yield "Build it as approved. If an accepted conflict proves harmful, see Remedies."
    elif result.verdict == "conflicts":
        yield f"Clear the open conflicts that are listed under Findings. {remedies.summary if remedies else ''}"
    if snapshot.is_proposal:
        involved = {name for finding in conflicts for name in finding.parties}
        applicants = {station.licensee for station in snapshot.stations if station.proposed}
        if owners := {one.licensee for one in snapshot.stations if one.name in involved} - applicants - {""}:
            yield f"Coordinate with {listed(sorted(owners), most=8)}, whose stations are in a conflict."


def _other_actions(snapshot: Snapshot, result: StudyResult, plan: Plan | None) -> Iterator[str]:
    yield from _rule_actions(snapshot, result, plan)
    if result.on_taken_channel:
        yield f"Find another channel for {listed(result.on_taken_channel)}. A station that has no level is on it."
    if result.left_out_rows:
        rows = plural(result.left_out_rows, "row")
        yield f"Have the coordinator mend or dismiss {rows} left out of an import. Until then the study is incomplete."
    if result.awaiting_position:
        yield f"Find the position of {listed(result.awaiting_position)}. Until then the study is incomplete."
    if result.to_locate:
        yield f"Find the exact position of {listed(result.to_locate, most=8)}. A rough one may hide a conflict."
    for one in result.to_confirm[:8]:
        yield f"Have a figure of {one.station} corrected or confirmed. {one.message}"
    if result.in_doubt:
        yield f"Settle the doubt at {listed(result.in_doubt)}: see What to measure."
    elif result.verdict == "warnings" and result.notes:
        yield "Read the notes under Findings."
    if reused := listed(one.own_station for one in result.other_airports):
        yield f"Check the channel of {reused} with ASRI: see The same channel at other airports, under Findings."


def _rule_actions(snapshot: Snapshot, result: StudyResult, plan: Plan | None) -> Iterator[str]:
    """What a proposal's plan puts right, as a move does the spacing, is not asked for twice."""
    checks = plan.failed_checks if plan and snapshot.is_proposal else result.checks
    failed = [check for check in checks if check.result == "fail"]
    if failed and (len(failed) > MOST_RULE_ACTIONS or not snapshot.is_proposal):
        must = sum(map(is_must, failed))
        required = f"Required rules account for {must:,}." if must else "None is of a required rule."
        yield f"Put right {plural(len(failed), 'failed check')} under Installation rules. {required}"
    else:
        yield from (f"Put right at {check.station}: {check.message}" for check in failed)
