"""What a proposal's page says first, in its reader's terms: where it stands, and what it asks for."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from analysis.proposals.assessment.readiness import Readiness
from analysis.proposals.assessment.statement import Statement, cost_sharers
from analysis.proposals.contents.assumptions import SUGGESTED_COLUMNS, states_unity_gain
from analysis.proposals.contents.differences import MANAGED_COLUMNS, Difference, Row, differences, facts_of
from analysis.proposals.models import Proposal, Revision
from analysis.proposals.wording import cost_words, fitting_words, state_sentence
from analysis.studies.display.wording import harm_told, listed
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline
from sites.base.radio import UNITY_GAIN_DBI
from sites.stations.fields import COLUMNS

State = Proposal.State
_TONES: dict[str, str] = {State.APPROVED: "good", State.INSTALLED: "good", State.REJECTED: "bad"}
_REMOVED = "It comes off the air, and its cable comes down. So does its antenna, unless another radio uses it."
_SAID_ELSEWHERE = (*MANAGED_COLUMNS, "name", "declarations")


@dataclass(frozen=True)
class Banner:
    """The sentence at the top of a proposal's page."""

    tone: str
    headline: str
    detail: str = ""


def banner_for(proposal: Proposal, readiness: Readiness, *, decides: bool) -> Banner:
    study = proposal.study
    if not proposal.is_waiting or study is None:
        meaning = state_sentence(proposal.current_revision.kind, proposal.state)
        return Banner(_TONES.get(proposal.state, ""), f"{proposal.state_label}.", meaning)
    if study.status == Study.Status.FAILED:
        return Banner("bad", "The study failed, so this cannot be approved.", study.error)
    if readiness.blocker:
        return Banner("warn", "There is no answer yet.", readiness.blocker)
    return _for_coordinator(study, readiness) if decides else _for_applicant(study, readiness)


def _for_coordinator(study: Study, readiness: Readiness) -> Banner:
    if readiness.objections:
        headline = f"It has {listed(readiness.objections, most=4)}, so approving it takes a written reason."
        return Banner("bad" if study.verdict == "conflicts" else "warn", headline, harm_told(study.summary))
    if readiness.doubt:
        until = "it is measured" if load_outline(study).in_doubt else "its unusual figures are confirmed"
        return Banner("warn", f"You may approve this, but it is in doubt until {until}.", study.summary)
    return Banner(_passing_tone(study), "You may approve this.", study.summary)


def _for_applicant(study: Study, readiness: Readiness) -> Banner:
    if study.verdict == "conflicts":
        return Banner("bad", "It will not pass as it stands.", harm_told(study.summary))
    if readiness.objections and not readiness.overrules_study:
        headline = f"It passes the study, but has {listed(readiness.objections)}."
        return Banner("warn", headline, f"That takes their agreement, or the coordinator's reason. {study.summary}")
    if readiness.objections:
        headline = f"It can pass only if the coordinator accepts {listed(readiness.objections, most=4)}."
        return Banner("warn", headline, study.summary)
    if readiness.doubt:
        return Banner("warn", "It passes the study, with a doubt. The coordinator decides.", study.summary)
    return Banner(_passing_tone(study), "It passes the study. The coordinator decides.", study.summary)


def _passing_tone(study: Study) -> str:
    return "warn" if study.verdict == "warnings" and load_outline(study).other_airports else "good"


@dataclass(frozen=True)
class Work:
    """One station to add, change, remove or fit, ready to show."""

    verb: str
    name: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    text: str = ""
    specification: str = ""


def station_work(row: Row, before: Row | None, assumed: Collection[str] = ()) -> Work:
    """`assumed` names the columns that AFC filled in, which are marked so."""
    marks = {column: " (assumed)" if column in SUGGESTED_COLUMNS else " (offered by AFC)" for column in assumed}
    if before:
        changes = [one._replace(label=one.label + marks.get(one.field, "")) for one in differences(before, row)]
        return Work("Change", row["name"], differences=changes)
    usual = {"antenna": row["name"], "gain_dbi": UNITY_GAIN_DBI}
    if states_unity_gain(row):
        usual = {"antenna": row["name"], "confirmed_values": f"gain_dbi={UNITY_GAIN_DBI}"}
    columns = [name for name in COLUMNS if name not in _SAID_ELSEWHERE and row.get(name) != usual.get(name)]
    facts = {
        label: (label + marks.get(column, ""), value) for column in columns for label, value in facts_of(row, [column])
    }
    return Work("Add", row["name"], list(facts.values()))


def other_work(
    removals: Sequence[str], fittings: Sequence[Mapping[str, Any]], revision: Revision | None = None
) -> list[Work]:
    """Word work that is not submitted yet. A fitting that `revision` holds too keeps its payers."""
    works = [Work("Remove", name, text=_REMOVED) for name in removals]
    for one in fittings:
        sharers = cost_sharers(revision).get(one["station"], []) if revision and one in revision.fittings else []
        cost = f" {cost_words(['The applicant', *sharers])}." if revision else ""
        works.append(Work("Fit", one["station"], text=f"It gets {fitting_words(one)}.{cost}"))
    return works


def stated_work(statement: Statement) -> list[Work]:
    """A submitted revision's removals and fittings."""
    works = [Work("Remove", item.station, text=_REMOVED) for item in statement.work if item.action == "remove"]
    for item in (item for item in statement.work if item.action == "fit"):
        agreement = {True: "Its owner has agreed.", False: "Its owner has not agreed.", None: ""}[item.agreed]
        text = " ".join(filter(None, [item.text, item.cost_sentence * statement.goes_ahead, agreement]))
        works.append(Work("Fit", item.station, text=text, specification=item.specification))
    return works
