"""What the inventory asks of the proposal workflow. `sites` cannot import `analysis`, so that app registers it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

from django.contrib.auth.models import User

from sites.airports.models import Airport
from sites.errors import FieldErrors

if TYPE_CHECKING:
    from sites.licensees.models import Licensee
    from sites.stations.fields import StationData


class WaitingProposal(NamedTuple):
    """A proposal that is yet to be decided or installed. What it names must not be renamed or deleted under it."""

    airport_id: int
    licensee_id: int
    title: str
    stations: frozenset[str]  # those that it adds, changes, removes or fits a part to, without case
    antennas: frozenset[str]  # without case
    equipment: frozenset[str]
    default_radio_carriers_hz: frozenset[int]  # of its stations that name no radio
    radio_models: frozenset[str] = frozenset()  # the makes and models of its stations


class DeclaredRule(Protocol):
    """An installation rule that the applicant answers with yes or no."""

    @property
    def id(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def question(self) -> str: ...
    @property
    def may_not_apply(self) -> bool: ...


class AdvisedPair(NamedTuple):
    antenna_a: str
    antenna_b: str
    needed_db: float
    url: str  # of the form that takes its measurement; empty if there is none


class Advice(NamedTuple):
    """The antenna pairs that a study names as worth measuring."""

    pairs: Sequence[AdvisedPair] = ()
    settles: bool = False  # with each at its `needed_db` or more, nothing stays in doubt
    is_stale: bool = False


@dataclass(frozen=True)
class Workflow:
    """The workflow's rules and services, as `analysis.apps` registers them."""

    declared_rules: Sequence[DeclaredRule]
    waiting_proposals: Callable[[int | None], Iterable[WaitingProposal]]
    # For each proposed row of an import: "new", "pending", or why it would be refused. It writes nothing.
    review_imported: Callable[[Airport, Sequence["StationData"], User | None], Sequence[str | FieldErrors]]
    # Makes proposals of those rows, and gives the title and address of each.
    propose_imported: Callable[[Airport, Sequence["StationData"], User | None], list[tuple[str, str]]]
    advice_on_measuring: Callable[[Airport], Advice]
    # For each pair of antennas by name, the (Hz, dB) points of the isolation that the formula gives.
    isolation_by_formula: Callable[[Airport, Iterable[tuple[str, str]]], Sequence[Sequence[Sequence[float]]]]
    # Given "roof" or "gate" and its name, the stations and proposals whose position is worked out from it.
    resting_on: Callable[[Airport, str, str], list[str]]
    # Given "roof" or "gate" and new names by old, follows them in stations and proposals. An empty name takes it off.
    rename_places: Callable[[Airport, str, Mapping[str, str], User | None], None]
    # Hands the first licensee's proposals and requests to concur to the second.
    merge_licensees: Callable[["Licensee", "Licensee", User], None]


_workflow: Workflow


def register_workflow(registered: Workflow) -> None:
    global _workflow
    _workflow = registered


def workflow() -> Workflow:
    return _workflow


def declared_rules() -> Sequence[DeclaredRule]:
    return _workflow.declared_rules


def waiting_proposals(airport_id: int | None = None) -> list[WaitingProposal]:
    """The proposals that wait at one airport, or at all."""
    return list(_workflow.waiting_proposals(airport_id))
