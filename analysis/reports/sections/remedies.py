"""The report's remedies, and who pays."""

from collections import Counter
from collections.abc import Mapping, Sequence

from analysis.reports.paper import Paper
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import Effect, Plan, Remedies
from analysis.rf.results import Finding
from analysis.studies.display.remedies import (
    labels_after,
    outcome_sentence,
    payment_sentence,
    plan_mark,
    plan_title,
    price_sentence,
    signal_note,
    steps_of,
)
from analysis.studies.display.wording import finding_sentence, listed
from sites.base.figures import decibels, figure

MOST_REMAINING = 3
MOST_PAYERS = 15


def write_remedies(paper: Paper, remedies: Remedies | None, has_conflicts: bool, snapshot: Snapshot) -> None:
    paper.section("Remedies")
    if not has_conflicts:
        paper.say("There is no conflict to remedy.")
        return
    if remedies is None:
        paper.say("No search for remedies had finished when this report was made.")
        return
    checked = "Each plan was checked by a full study, whose lists were not cut." if remedies.plans else ""
    paper.say(f"{remedies.summary} {checked}")
    for number, plan in enumerate(remedies.plans, start=1):
        paper.subsection(f"Plan {number}: {plan_title(plan)}", room_pt=110)
        if mark := plan_mark(plan):
            paper.say(f"{mark}.")
        rows = (
            (str(place), measure.text, measure.reason, payment_sentence(measure))
            for place, measure in enumerate(steps_of(plan), start=1)
        )
        paper.table([("No.", 0.6), ("Measure", 5), ("Why there", 5), ("Who pays", 3.5)], rows)
        relative = f"Parts cost {figure(plan.relative_cost)} on the catalogue's relative scale."
        cost = price_sentence(plan) or (relative if plan.relative_cost else "")
        paper.say(f"{outcome_sentence(remedies.before, plan)} {cost}".strip())
        _write_effects(paper, plan.effects)
        for line in _what_remains(plan, labels_after(plan, snapshot)):
            paper.say(line, "small")
    for note in filter(None, (signal_note(remedies), *remedies.notes)):
        paper.say(note, "small")


def write_payers(
    paper: Paper, conflicts: Sequence[Finding], remedies: Remedies | None, stated: Sequence[str], *, goes_ahead: bool
) -> None:
    paper.section("Who pays")
    for line in stated:
        paper.say(line)
    if not goes_ahead:
        return
    if not conflicts:
        paper.say("There is no open conflict to pay for.")
        return
    paper.say(
        "By §1 of the guidelines the newest station's licensee pays, filters on other tenants' radios included. An "
        "incumbent is named too where it fails an installation rule that bears on the finding, or where no "
        "installation date says who came last."
    )
    counts = Counter(payer for finding in conflicts for payer in finding.responsible or [""])
    measures = steps_of(remedies.plans[0]) if remedies and remedies.plans else []
    paying = {payer for measure in measures for payer in measure.payers}
    ranked = sorted({*counts, *paying}, key=lambda payer: (payer not in paying, -counts[payer], payer))
    rows = (
        (
            *(payer or "No licensee on file", f"{counts[payer]:,}"),
            ", ".join(f"no. {n}" for n, one in enumerate(measures, 1) if payer in one.payers),
        )
        for payer in ranked[:MOST_PAYERS]
    )
    paper.table([("Licensee", 4), (">Conflicts", 1.2), ("Measures of plan 1 that it pays for", 6)], rows)
    if rest := ranked[MOST_PAYERS:]:
        paper.say(f"Also named in a conflict: {listed(rest, most=30)}.", "small")


def _write_effects(paper: Paper, effects: Sequence[Effect]) -> None:
    if not effects:
        return
    columns = [
        *(("Station", 3), (">Filter loss sending, dB", 2.6), (">Receiving, dB", 2)),
        *((f">At an aircraft {effects[0].aircraft_miles:g} miles off, dBm", 3.6), (">With the plan", 2)),
    ]
    rows = (
        (
            *(one.station, decibels(one.transmit_loss_db), decibels(one.receive_loss_db)),
            *(decibels(one.aircraft_before_dbm), decibels(one.aircraft_after_dbm)),
        )
        for one in effects
    )
    paper.table(columns, rows, dense=True)


def _what_remains(plan: Plan, labels: Mapping[str, str]) -> list[str]:
    listed_count = min(plan.after.conflicts, MOST_REMAINING) or 1
    worst = " ".join(finding_sentence(finding, labels) for finding in plan.remaining[:listed_count])
    rules = (f"{check.station} still fails a rule. {check.message}" for check in plan.failed_checks[:MOST_REMAINING])
    return [*([f"The worst {'warning that' if plan.clears else 'of what'} remains: {worst}"] if worst else []), *rules]
