"""What a search for remedies finds."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from analysis.rf.equipment import FittedFilter, Radio
from analysis.rf.results import Check, Finding

# In the guidelines' order of preference (ASRI §2.2).
MeasureKind = Literal["move", "power", "bandpass", "notch", "crystal", "isolator", "radio", "frequency"]
MEASURE_KINDS: tuple[MeasureKind, ...] = get_args(MeasureKind)


class Spot(NamedTuple):
    east_ft: float
    north_ft: float
    height_ft: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Measure:
    """One change to one station. A move takes along every station on the antenna."""

    kind: MeasureKind
    station: str
    burden: float = 0.0
    relative_cost: float = 0.0
    # The new value, by kind.
    antenna: str = ""
    spot: Spot | None = None
    power_w: float | None = None
    filter: FittedFilter | None = None
    radio: Radio | None = None
    frequency_hz: int | None = None
    # Filled in once the plan is whole.
    owner: str = ""
    payers: tuple[str, ...] = ()
    text: str = ""
    reason: str = ""
    clears: int = 0  # the conflicts that it ends, after the measures before it


class Tally(NamedTuple):
    conflicts: int
    warnings: int | None  # None where they are not counted
    worst_db: float | None  # the greatest shortfall among the conflicts


@dataclass(frozen=True, kw_only=True)
class Effect:
    """What a plan costs a station in signal."""

    station: str
    transmit_loss_db: float  # from added filters
    receive_loss_db: float
    aircraft_miles: float
    aircraft_before_dbm: float | None  # None for a receiver
    aircraft_after_dbm: float | None
    text: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    measures: tuple[Measure, ...]
    clears: bool  # no conflict is left; or, for one finding, it is gone and nothing is worse
    burden: float
    relative_cost: float
    after: Tally
    remaining: tuple[Finding, ...]  # the worst, conflicts first, without their budgets
    effects: tuple[Effect, ...]
    failed_checks: tuple[Check, ...] = ()  # the installation rules that the proposal still fails

    @property
    def changes_frequency(self) -> bool:
        return any(measure.kind == "frequency" for measure in self.measures)


@dataclass(frozen=True, kw_only=True)
class Remedies:
    scope: Literal["proposal", "airport", "finding"]
    summary: str
    before: Tally
    plans: tuple[Plan, ...]  # least burden first
    notes: tuple[str, ...] = ()
