"""What a study finds."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

Mechanism = Literal[
    "transmitter_im", "receiver_im", "transmitter_noise", "blocking", "cross_modulation", "spurious", "co_channel"
]
MECHANISMS: tuple[Mechanism, ...] = get_args(Mechanism)
Severity = Literal["conflict", "warning"]
Verdict = Literal["clear", "warnings", "conflicts"]
CheckResult = Literal["pass", "fail", "advice", "not_stated", "not_applicable"]


class Source(NamedTuple):
    station: str
    coefficient: int


class Term(NamedTuple):
    """One line of a budget. The terms of a finding add up to its level."""

    label: str
    value_db: float
    assumed: bool = False
    subtotal: str = ""  # names the running sum after this term, where §2.3.1 stops to state it


@dataclass(frozen=True, kw_only=True, slots=True)
class Finding:
    mechanism: Mechanism
    severity: Severity
    victim: str  # a station's name, or a protected frequency's label where no receiver is on file
    sources: tuple[Source, ...]
    order: int
    frequency_hz: int
    level_dbm: float | None  # None where a station is unlocated or no receiver is on file
    limit_dbm: float | None
    shortfall_db: float | None
    probability: float
    responsible: tuple[str, ...] = ()  # licensees, the newest station's first
    host: str = ""  # the transmitter in which a transmitter IM product is made
    budget: tuple[Term, ...] = ()
    limit_assumed: bool = False
    notes: tuple[str, ...] = ()
    probability_assumed: bool = False  # a source has no duty cycle on file

    @property
    def parties(self) -> tuple[str, ...]:
        """The victim, then the sources."""
        return self.victim, *(source.station for source in self.sources)

    @property
    def key(self) -> tuple[str, str, tuple[Source, ...], int]:
        """The same finding has the same key in every study."""
        return self.mechanism, self.victim, tuple(sorted(self.sources)), self.frequency_hz


@dataclass(frozen=True, kw_only=True)
class Check:
    rule: str
    station: str
    result: CheckResult
    message: str


class Cut(NamedTuple):
    """A list that holds only its worst findings."""

    victim: str
    mechanism: Mechanism


@dataclass(frozen=True, kw_only=True)
class StudyResult:
    verdict: Verdict
    complete: bool
    findings: tuple[Finding, ...]  # conflicts first, then by shortfall
    checks: tuple[Check, ...] = ()
    cleared: tuple[Finding, ...] = ()  # what a change or removal ends
    cuts: tuple[Cut, ...] = ()
    unlocated: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
