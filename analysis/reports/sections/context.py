"""What a stored study adds to its report. A report of a file has none of it, and is written with no database."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from analysis.reports.sections.ground import Picture
from analysis.reports.sections.site_map import Runway
from analysis.rf.inputs import Snapshot
from analysis.rf.results import Finding, StudyResult
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.basis import FilledIn

if TYPE_CHECKING:
    from analysis.proposals.assessment.statement import Statement
    from sites.roofs.layout import Layout

# "ended" is rejected, withdrawn or decommissioned. "as_built" waits for its inspection.
Stage = Literal["waiting", "approved", "as_built", "done", "ended", "superseded"]


@dataclass(frozen=True, kw_only=True)
class Standing:
    """A proposal as of one of its studies."""

    stage: Stage
    headline: str
    statement: "Statement"
    decisions: Sequence[str] = ()  # who decided what, when and why
    steps: Sequence[str] = ()  # what the process asks next
    conditions: Sequence[str] = ()
    as_built: Sequence[str] = ()  # how what was studied differs from the approval
    cautions: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class ReportContext:
    """A study's proposal, its acceptances and its airport."""

    facts: Sequence[str] = ()  # lines under the title
    cautions: Sequence[str] = ()  # what a reader must know before relying on the verdict
    standing: Standing | None = None
    attachments: Sequence[Sequence[str]] = ()  # name, kind, subject, date and description
    acceptances: Mapping[object, str] = field(default_factory=dict)  # by Finding.key: who accepted it, when and why
    filled_in: FilledIn = field(default_factory=dict)
    runways: Sequence[Runway] = ()
    layout: "Layout | None" = None
    picture: Picture | None = None
    engine_version: str = ENGINE_VERSION
    # Receivers with a conflict past the cut of a list that is not known to be accepted.
    open_past_a_cut: Collection[str] = ()

    @property
    def stage(self) -> Stage:
        """With no proposal on file, nothing has been decided."""
        return self.standing.stage if self.standing else "waiting"

    @property
    def who_pays(self) -> list[str]:
        """For a proposal's work, and then where each neighbour stands."""
        if self.standing is None:
            return []
        statement = self.standing.statement
        return [statement.payer_sentence, *(f"{line}." for line in statement.concurrence_lines)]

    def open_conflicts(self, snapshot: Snapshot, result: StudyResult) -> list[Finding]:
        """A whole airport's accepted conflicts are left out. A proposal answers for all of its own."""
        accepted = () if snapshot.is_proposal else self.acceptances
        return [one for one in result.findings if one.severity == "conflict" and one.key not in accepted]

    def accepted_receivers(self, snapshot: Snapshot, result: StudyResult) -> set[str]:
        """Those that have conflicts, and none that is open."""
        in_conflict = {one.victim for one in result.findings if one.severity == "conflict"}
        return in_conflict - {one.victim for one in self.open_conflicts(snapshot, result)} - {*self.open_past_a_cut}
