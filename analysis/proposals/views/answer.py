"""The first thing that a proposal's page says, in its reader's terms."""

from dataclasses import dataclass

from analysis.proposals.models import Proposal
from analysis.proposals.readiness import Readiness
from analysis.studies.display.wording import listed, payers_of
from analysis.studies.models import Study
from analysis.studies.results.storage import load_conflicts

State = Proposal.State
VICTIMS_NAMED = 4
_SETTLED: dict[str, tuple[str, str, str]] = {
    State.APPROVED: ("good", "Approved.", "It may go on the air once the work has passed its inspection."),
    State.INSTALLED: ("good", "Installed.", "It has passed its inspection, and the inventory holds it as built."),
    State.REJECTED: ("bad", "Rejected.", ""),
    State.WITHDRAWN: ("", "Withdrawn.", "Nothing is reserved for it."),
    State.DECOMMISSIONED: ("", "Decommissioned.", "Its stations are off the air."),
}


@dataclass(frozen=True)
class Answer:
    tone: str
    headline: str
    detail: str = ""


def answer_for(proposal: Proposal, readiness: Readiness, *, decides: bool) -> Answer:
    study = proposal.study
    if proposal.state in _SETTLED or study is None:
        return Answer(*_SETTLED[proposal.state])
    if study.status == Study.Status.FAILED:
        return Answer("bad", "The study failed, so this cannot be approved.", study.error)
    if readiness.blocker:
        return Answer("warn", "There is no answer yet.", readiness.blocker)
    return _for_coordinator(study, readiness) if decides else _for_applicant(study, readiness)


def _for_coordinator(study: Study, readiness: Readiness) -> Answer:
    if readiness.objections:
        headline = f"It has {listed(readiness.objections, most=4)}, so approving it takes a written reason."
        return Answer("bad", headline) if study.verdict == "conflicts" else Answer("warn", headline, study.summary)
    if study.verdict == "clear":
        return Answer("good", "You may approve this.", study.summary)
    return Answer("warn", "You may approve this, once you have read its warnings.", study.summary)


def _for_applicant(study: Study, readiness: Readiness) -> Answer:
    if study.verdict == "conflicts":
        return Answer("bad", f"It will not pass as it stands: it has {listed(readiness.objections, most=4)}.")
    if readiness.objections:
        headline = f"It can pass only if the coordinator accepts {listed(readiness.objections, most=4)}."
        return Answer("warn", headline, study.summary)
    return Answer("good", "It passes the study. The coordinator decides.", study.summary)


@dataclass(frozen=True)
class Harm:
    victims: list[tuple[str, str, float | None]]  # name, owner and the worst shortfall
    more_victims: int
    payers: str


def harm_in(study: Study) -> Harm | None:
    if study.verdict != "conflicts":
        return None
    conflicts = load_conflicts(study).findings
    payers = [*payers_of(conflicts), *study.detail.outcome.get("payers_past_the_cut", ())]
    worst: dict[str, float | None] = {}
    for finding in conflicts:
        worst.setdefault(finding.victim, finding.shortfall_db)
    owners = {one.name: "the proposed station" if one.proposed else one.licensee for one in study.snapshot.stations}
    victims = [(name, owners.get(name, ""), shortfall_db) for name, shortfall_db in worst.items()]
    return Harm(victims[:VICTIMS_NAMED], len(victims[VICTIMS_NAMED:]), listed(payers, most=5))
