"""Whether a proposal may be approved, and what it would be approved over."""

from dataclasses import dataclass

from analysis.proposals.models import Concurrence, Proposal
from analysis.rf.rules import fails_a_must
from analysis.studies.display.wording import listed, plural
from analysis.studies.models import Study
from analysis.studies.results.storage import load_result


@dataclass(frozen=True)
class Readiness:
    blocker: str = ""  # why nobody can approve it now
    objections: tuple[str, ...] = ()  # what only a written reason can overrule

    @property
    def is_ready(self) -> bool:
        return not self.blocker and not self.objections


def readiness_of(proposal: Proposal) -> Readiness:
    study = proposal.study
    if not proposal.is_waiting or study is None:
        return Readiness("It is not waiting for a decision.")
    if proposal.is_stale:
        return Readiness("The airport has changed since this study, which is being run again. Read the new one first.")
    if study.is_pending:
        return Readiness("Its study has not finished.")
    if study.status != Study.Status.DONE:
        return Readiness("Its study failed, and a failed study can never be approved.")
    return Readiness(objections=tuple(_objections(proposal, study)))


def _objections(proposal: Proposal, study: Study) -> list[str]:
    objections = []
    if study.verdict == "conflicts":
        objections.append(("at least " if study.conflicts_cut else "") + plural(study.conflict_count, "conflict"))
    if not study.complete:
        objections.append("an incomplete study")
    if study.failed_check_count and fails_a_must(load_result(study, limit=0).checks):
        objections.append("a required installation rule unmet")
    objecting = proposal.concurrences.filter(answer=Concurrence.Answer.OBJECTED, lapsed=False)
    if names := list(objecting.values_list("licensee__name", flat=True)):
        objections.append(f"an objection from {listed(names)}")
    return objections
