"""The report's first page: the decision, who is affected, the work, who pays, who agreed and what to measure."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from analysis.reports.first_page import Block, FirstPage, sentences, write_whole
from analysis.reports.paper import Paper
from analysis.reports.sections.context import ReportContext, Standing
from analysis.reports.sections.receivers import affected_block, measuring_block, write_basis
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Plan, Remedies
from analysis.rf.results import Finding, StudyResult
from analysis.rf.rules import is_must
from analysis.studies.display.basis import is_first_engine
from analysis.studies.display.checks import checks_view
from analysis.studies.display.receivers import ReceiverLine
from analysis.studies.display.remedies import outcome_sentence, payment_sentence, price_sentence, steps_of
from analysis.studies.display.wording import channel_name, harm_told, listed, open_sentence, plural, verdict_sentence

if TYPE_CHECKING:  # a report of a file is written with no database
    from analysis.proposals.assessment.statement import WorkItem

MOST_RULE_ACTIONS = 4
_LONGEST_PAYER_SENTENCE = 300
_TONES = {"conflicts": "bad", "warnings": "warn", "clear": "good"}
_FIRST_ENGINE = (
    "Engine {} made this study. It judged each signal alone, and worked out no disturbed time. A new study may reach "
    "another verdict."
)


def write_summary(
    paper: Paper,
    snapshot: Snapshot,
    result: StudyResult,
    lines: Sequence[ReceiverLine],
    remedies: Remedies | None,
    context: ReportContext,
) -> None:
    """Writes the first page, and the section of the appendix that completes it. Give it what the reader may see."""
    standing, version = context.standing, context.engine_version
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    to_settle, settled = context.open_conflicts(snapshot, result), context.accepted_receivers(snapshot, result)
    is_settled = bool(conflicts) and not to_settle and not context.open_past_a_cut
    verdict = (standing and standing.statement.verdict) or _verdict(snapshot, result, conflicts, context)
    if context.stage in ("approved", "done"):  # where "does not pass" would gainsay the headline
        verdict = harm_told(verdict)
    cautions = [*context.cautions]
    if is_first_engine(version):
        cautions.insert(0, _FIRST_ENGINE.format(version))
    # What was approved is the proposal as it stands, so a plan would be an order to build something else.
    needs_a_cure = context.stage == "waiting" and result.verdict == "conflicts" and not is_settled
    plan = remedies.plans[0] if remedies and remedies.plans and needs_a_cure else None
    actions = [*standing.steps] if standing else []
    if needs_a_cure:
        actions[1:1] = _cure_actions(snapshot, to_settle, remedies, plan, is_on_file=bool(standing))
    if context.stage not in ("ended", "superseded"):
        actions += _other_actions(snapshot, result, plan)
        unanswered = _unanswered_rules(result, is_inspected=context.stage == "done")
        actions = [*(actions or ["The study asks for no further work."]), *unanswered]
    blocks = [
        Block("Caution", sentences(cautions), least=4, strong=True),
        Block("Decision", sentences(standing.decisions if standing else ()), least=2),
        Block("As built", sentences(standing.as_built if standing else ())),
        affected_block(snapshot, result, lines, settled),
        _work_block(standing) if standing else Block("The work", sentences([_asked(snapshot)])),
        _plan_block(snapshot, remedies, plan),
        Block("Who pays", sentences([_payers(to_settle, context)])),
        Block("Who agreed", sentences(_agreements(snapshot, conflicts, context)), least=2),
        Block(
            "Conditions, if approved" if context.stage == "waiting" else "Conditions of approval",
            sentences(standing.conditions if standing else ()),
        ),
        measuring_block(snapshot, result, is_wanted=context.stage not in ("ended", "superseded")),
        Block("What to do", sentences(actions), least=2),
    ]
    stations = (*snapshot.stations, *snapshot.replaced)
    page = FirstPage(paper, (name for one in stations for name in (one.name, one.licensee, one.antenna.name)))
    if standing:
        headline = standing.headline
    else:
        headline = "A study only, with no decision" if snapshot.is_proposal else "Review of the whole airport"
    tone = "warn" if is_settled else _tone(result, context, has_cautions=bool(cautions))
    basis = f"{plural(len(snapshot.stations), 'station')} studied, as on file on {snapshot.taken_on.isoformat()}."
    facts = [*context.facts, f"{basis} AFC engine {version}."]
    abridged = page.write(facts, headline, verdict, tone, blocks)

    paper.say("Appendix", "title")
    paper.section("Behind the first page")
    paper.say(" ".join([*facts, _asked(snapshot)]), "small")
    paper.say(verdict)
    for block in abridged:
        write_whole(paper, block)
    if new_radios := [item for item in standing.statement.work if item.specification] if standing else []:
        paper.subsection("Figures for the new radios")
        paper.items(f"{item.station}: {item.specification}" for item in new_radios)
    if result.verdict != "conflicts" and snapshot.stations:
        write_basis(paper, snapshot, result, version, context.filled_in)


def _verdict(snapshot: Snapshot, result: StudyResult, conflicts: Sequence[Finding], context: ReportContext) -> str:
    victims = [finding.victim for finding in context.open_conflicts(snapshot, result)]
    if len(victims) == len(conflicts):
        return verdict_sentence(snapshot, result)
    return open_sentence(snapshot, result, victims, may_hide_more=not {*context.open_past_a_cut} <= {*victims})


def _tone(result: StudyResult, context: ReportContext, *, has_cautions: bool) -> str:
    """Green is kept for a clear verdict that the reader can rely on."""
    if context.stage in ("ended", "superseded"):
        return "plain"
    if result.verdict == "conflicts":
        return "warn" if context.stage in ("approved", "done") else "bad"
    return "warn" if has_cautions or context.stage == "as_built" else _TONES[result.verdict]


def _asked(snapshot: Snapshot) -> str:
    proposed = [station for station in snapshot.stations if station.proposed]
    removed = {station.name for station in snapshot.replaced} - {station.name for station in snapshot.stations}
    asked = listed(f"{station.name} on {channel_name(station)} MHz" for station in proposed)
    applicants = listed(station.licensee for station in proposed if station.licensee)
    parts = [
        f"Proposed{f' by {applicants}' if applicants else ''}: {asked}." if proposed else "",
        f"To be removed: {listed(sorted(removed))}." if removed else "",
    ]
    return " ".join(parts).strip()


def _work_block(standing: Standing) -> Block:
    """One piece of the applicant's own says what it is about. Then comes what neighbours have yet to agree to."""
    statement = standing.statement
    own, objectors = (
        statement.own_work,
        {one.licensee.name for one in statement.concurrences if one.answer == "objected"},
    )
    theirs = sorted(statement.work_on_neighbours, key=lambda item: (bool(item.agreed), item.owner not in objectors))
    work = [*own[:1], *theirs, *own[1:]]
    # Answers are about the latest study, and say nothing of another.
    has_answers = standing.stage != "superseded"

    def row(item: "WorkItem") -> tuple[str, ...]:
        text = item.text + " Appendix 1 has the figures to order by." * bool(item.specification)
        answer = "Agreed" if item.agreed else "Objects" if item.owner in objectors else "Not agreed"
        agreed = (answer if has_answers else "A neighbour") if item.on_neighbour else "The applicant"
        # Others share only the cure of a station that the applicant adds or changes.
        payers = item.cost_sentence if item.action != "fit" and len(item.payers) > 1 else listed(item.payers)
        return text, payers if statement.goes_ahead else "–", agreed

    def rest(shown: int) -> str:
        if not (left := work[shown:]):
            return ""
        others = [item for item in left if item.on_neighbour]
        unagreed = f", {sum(not item.agreed for item in others):,} not agreed" * has_answers
        among = f" ({len(others):,} on neighbours' radios{unagreed})" * bool(others)
        return f"And {len(left):,} more{among}: see appendix 1."

    titles = {
        "as_built": "The work, as approved",
        "done": "The work done",
        "approved": "The work",
        "waiting": "The work",
    }
    columns = [("Work", 6.4), ("Who pays", 3.2), ("Radio's owner", 1.7)]
    return Block(titles.get(standing.stage, "The work proposed"), list(map(row, work)), columns, rest=rest, least=2)


def _plan_block(snapshot: Snapshot, remedies: Remedies | None, plan: Plan | None) -> Block:
    title = "Suggested cure"
    if remedies is None or plan is None:
        return Block(title, [])
    steps = steps_of(plan)
    outcome = (
        "A full study with them left no conflict."
        if plan.clears
        else f"They do not clear everything. {outcome_sentence(remedies.before, plan)}"
    )
    status = "are not part of the proposal yet" if snapshot.is_proposal else "are a suggestion"
    price = " Appendix 7 has the price of the parts." * bool(price_sentence(plan))

    def rest(shown: int) -> str:
        owners = listed(one.owner or one.station for one in steps[shown:])
        return f"And {len(steps) - shown:,} more, at stations of {owners}: see appendix 7." if owners else ""

    rows = [(one.text, payment_sentence(one)) for one in steps]
    lead = f"These measures {status}. {outcome}{price}"
    return Block(title, rows, [("Measure", 7), ("Who would pay", 4.3)], lead=lead, rest=rest, has_a_section=True)


def _payers(conflicts: Sequence[Finding], context: ReportContext) -> str:
    if context.standing:
        statement = context.standing.statement
        if len(statement.payer_sentence) <= _LONGEST_PAYER_SENTENCE:
            return statement.payer_sentence
        for_work, for_rest = (
            listed(payer for item in statement.work for payer in item.payers),
            listed(statement.conflict_payers),
        )
        rest = f" Ending the conflicts that remain falls to {for_rest}." if for_rest else ""
        return f"The cost of the work and any cure falls on {for_work}.{rest} Appendix 8 says who pays for what."
    counts = Counter(payer for finding in conflicts for payer in finding.responsible)
    if payers := listed((payer for payer, _ in counts.most_common()), most=5):
        return f"The cost of ending the open conflicts falls on {payers}. Appendix 8 has the count for each."
    return "No licensee is on file to pay for the conflicts." if conflicts else "No open conflict is listed to pay for."


def _agreements(snapshot: Snapshot, conflicts: Sequence[Finding], context: ReportContext) -> Iterator[str]:
    standing = context.standing
    if standing is None:
        yield "A study alone asks no neighbour." if snapshot.is_proposal else ""
    elif standing.stage == "superseded":
        yield "The neighbours' answers are in the report of the latest study."
    elif requests := standing.statement.concurrences:
        names: dict[str, list[str]] = {}
        for request in sorted(requests, key=lambda one: ("objected", "pending", "agreed").index(one.answer)):
            names.setdefault(request.standing, []).append(request.licensee.name)
        for words, its in names.items():
            yield f"{words}: {listed(its, most=5)}.{' Appendix 8 names them all.' * (len(its) > 5)}"
        if standing.as_built:
            yield "These answers are about the approved figures, and not about what was built."
    elif conflicts or standing.statement.work_on_neighbours:
        yield "No neighbour's agreement is on file."
    else:
        yield "The study names no neighbour whose agreement is needed."
    if accepted := sum(finding.key in context.acceptances for finding in conflicts):
        yield f"Conflicts accepted in writing: {accepted:,} of {len(conflicts):,}. Appendix 4 says by whom."
    elif conflicts and not snapshot.is_proposal:
        yield "No listed conflict stands accepted in writing."


def _cure_actions(
    snapshot: Snapshot, conflicts: Sequence[Finding], remedies: Remedies | None, plan: Plan | None, *, is_on_file: bool
) -> Iterator[str]:
    if plan is None:
        yield f"Clear the open conflicts that are listed in appendix 4. {remedies.summary if remedies else ''}"
    elif is_on_file:
        yield "Take up the suggested cure, or another plan of appendix 7. The proposal is then studied again."
    else:
        yield "Study again with the suggested cure on file."
    if snapshot.is_proposal and not is_on_file:
        involved = {name for finding in conflicts for name in finding.parties}
        applicants = {station.licensee for station in snapshot.stations if station.proposed}
        if owners := {one.licensee for one in snapshot.stations if one.name in involved} - applicants - {""}:
            yield f"Coordinate with {listed(sorted(owners), most=8)}, whose stations are in a conflict."


def _unanswered_rules(result: StudyResult, *, is_inspected: bool) -> Iterator[str]:
    rules = checks_view(result.checks)
    if required := len(rules.required_not_stated):
        unknown = plural(len(rules.not_stated), "installation rule")
        if is_inspected:
            yield f"The study had no answer to {unknown}: see appendix 6. The inspection has its own checklist."
            return
        verb = "is" if required == 1 else "are"
        yield f"The verdict leaves out {unknown} with no answer on file. {required} {verb} required: see appendix 6."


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
    for one in result.to_confirm:
        yield f"Have a figure of {one.station} corrected or confirmed. {one.message}"
    if result.in_doubt:
        yield f"Settle the doubt at {listed(result.in_doubt)}: see What to measure."
    elif result.verdict == "warnings" and result.notes:
        yield "Read the notes in appendix 4."
    if reused := listed(one.own_station for one in result.other_airports):
        yield f"Check the channel of {reused} with ASRI: see The same channel at other airports, in appendix 4."


def _rule_actions(snapshot: Snapshot, result: StudyResult, plan: Plan | None) -> Iterator[str]:
    """What a proposal's plan puts right, as a move does the spacing, is not asked for twice."""
    checks = plan.failed_checks if plan and snapshot.is_proposal else result.checks
    failed = [check for check in checks if check.result == "fail"]
    if failed and (len(failed) > MOST_RULE_ACTIONS or not snapshot.is_proposal):
        must = sum(map(is_must, failed))
        required = f"Required rules account for {must:,}." if must else "None is of a required rule."
        yield f"Put right {plural(len(failed), 'failed check')} in appendix 6. {required}"
    else:
        yield from (f"Put right at {check.station}: {check.message}" for check in failed)
