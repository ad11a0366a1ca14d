"""What a study asks of the proposals and the baseline, which lie higher. `analysis.apps` registers the answers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analysis.rf import results
from analysis.studies.models import Finding, Study
from sites.models import Airport

if TYPE_CHECKING:
    from analysis.baseline.standing import Decision, Standing
    from analysis.studies.display.receivers import ReceiverLine

FollowUp = Callable[[], None]


@dataclass(frozen=True)
class ProposalHooks:
    """The proposals' and the baseline's side of running and showing a study."""

    # By finding key, the acceptance that stands on each of these findings, or with None, on each of the study's.
    standing_reasons: Callable[[Study, Sequence[Finding] | None], Mapping[str, "Decision"]]
    # The names of the standing stations with approved work that awaits its inspection.
    stations_under_work: Callable[[Airport], Sequence[str]]
    # Given a proposal's result and all its conflicts, prepares what is to be done in the transaction that stores it.
    prepare_follow_up: Callable[[Study, results.StudyResult, Sequence[results.Finding]], FollowUp]
    # The same for a study of a whole airport, given its result.
    prepare_recount: Callable[[Study, results.StudyResult, Callable[[float], None]], FollowUp | None]
    # Which of a study's conflicts are accepted today, and its receivers' lines with that told.
    standing_of: Callable[[Study], "Standing"]
    with_standing: Callable[[Sequence["ReceiverLine"], results.StudyResult, "Standing"], Sequence["ReceiverLine"]]


_hooks: ProposalHooks


def register_proposal_hooks(hooks: ProposalHooks) -> None:
    global _hooks
    _hooks = hooks


def proposal_hooks() -> ProposalHooks:
    return _hooks
