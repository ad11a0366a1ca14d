"""One finding as templates/analysis/studies/findings/finding.html shows it: a sentence, then its budget."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from analysis.rf import results
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.studies.display import wording
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.budget import Line, budget_lines
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.hooks import proposal_hooks
from analysis.studies.models import Finding, Study
from analysis.studies.results.storage import load_findings
from sites.people.access import Viewer, access_of


class Accepted(NamedTuple):
    """A coordinator's acceptance of a finding, as one reader may see it."""

    at: datetime
    # Blank to a licensee where the reason was given on another's proposal.
    reason: str = ""
    by: str = ""
    proposal_id: int | None = None
    review_on: date | None = None


@dataclass(frozen=True)
class FindingView:
    """A finding with its sentence and its budget, for one reader."""

    finding: results.Finding  # already disclosed
    labels: Mapping[str, str]
    row: Finding | None = None
    accepted: Accepted | None = None
    links: bool = False  # whether the reader may open its study
    snapshot: Snapshot | None = None  # already disclosed

    @cached_property
    def sentence(self) -> str:
        return wording.finding_sentence(self.finding, self.labels)

    @property
    def sentence_and_figure(self) -> tuple[str, str]:
        """The excess apart, so that it can stand out in a list."""
        if not self.is_over:
            return self.sentence, ""
        effect, colon, figure = self.sentence.rpartition(": ")
        return effect + colon, figure

    @cached_property
    def lines(self) -> list[Line]:
        return budget_lines(self.finding, self.snapshot)

    @property
    def is_conflict(self) -> bool:
        return self.finding.severity == "conflict"

    @property
    def is_over(self) -> bool:
        excess_db = self.finding.excess_db
        return ((self.finding.shortfall_db or 0) if excess_db is None else excess_db) > 0

    @property
    def mechanism(self) -> str:
        return MECHANISM_LABELS[self.finding.mechanism]

    @property
    def formula(self) -> str:
        """Empty unless it is a product."""
        is_product = len(self.finding.sources) > 1 and self.finding.mechanism != "combined"
        return wording.formula(self.finding) if is_product else ""

    @property
    def payers(self) -> str:
        return wording.listed(self.finding.responsible, most=4)

    @property
    def how_often(self) -> str:
        return wording.how_often(self.finding)

    @property
    def why_only_a_warning(self) -> str:
        return wording.why_only_a_warning(self.finding, self.snapshot)

    @property
    def rests_on_assumptions(self) -> bool:
        return any(line.assumed for line in self.lines)


def stored_finding_views(
    user: Viewer,
    study: Study,
    rows: Sequence[Finding],
    disclosure: Disclosure | None = None,
    *,
    budgets: bool = True,
    labels: Mapping[str, str] | None = None,
) -> list[FindingView]:
    """Loads these rows as the user may see them."""
    if not rows:
        return []
    disclosure = disclosure or disclosure_of(user, study)
    labels = labels or wording.station_labels(study.snapshot)
    findings = load_findings(rows) if budgets else [row.as_result() for row in rows]
    accepted = accepted_findings(user, study, rows)
    links = disclosure.is_full or study.proposal_id is not None
    return [
        FindingView(disclosure.finding(finding), labels, row, accepted.get(row.key), links, disclosure.snapshot)
        for row, finding in zip(rows, findings, strict=True)
    ]


def accepted_findings(user: Viewer, study: Study, rows: Sequence[Finding] | None = None) -> dict[str, Accepted]:
    """The standing reasons for these findings, or for all of the study's, by key."""
    access = access_of(user)
    accepted = {}
    for key, acceptance in proposal_hooks().standing_reasons(study, rows).items():
        proposal, review_on = acceptance.proposal, acceptance.review_on
        if access.oversees(study.airport_id) or (proposal and access.speaks_for(proposal.licensee_id)):
            by, proposal_id = str(acceptance.accepted_by or ""), proposal.pk if proposal else None
            accepted[key] = Accepted(acceptance.accepted_at, acceptance.reason, by, proposal_id, review_on)
        else:
            accepted[key] = Accepted(acceptance.accepted_at, review_on=review_on)
    return accepted
