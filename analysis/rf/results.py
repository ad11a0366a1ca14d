"""What a study finds."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self, get_args

Mechanism = Literal[
    "transmitter_im",
    "receiver_im",
    "transmitter_noise",
    "blocking",
    "cross_modulation",
    "spurious",
    "co_channel",
    "combined",
]
MECHANISMS: tuple[Mechanism, ...] = get_args(Mechanism)
Unit = Literal["dB", "dBm"]
Severity = Literal["conflict", "warning"]
Verdict = Literal["clear", "warnings", "conflicts"]
CheckResult = Literal["pass", "fail", "advice", "not_stated", "not_applicable"]


class Source(NamedTuple):
    station: str
    coefficient: int


class _TermTuple(NamedTuple):
    label: str
    value_db: float
    assumed: bool = False
    subtotal: str = ""  # names the running sum after this term, where §2.3.1 stops to state it


class Term(_TermTuple):
    """One line of a budget. The terms of a finding add up to its level.

    Callers unpack a term into four values, so its further fields are reached only by name.
    """

    stations: tuple[str, ...] = ()  # whose figures it gives. With none, only an overseer sees it beside a rival's
    unit: Unit = "dB"

    def __new__(
        cls,
        label: str,
        value_db: float,
        assumed: bool = False,
        subtotal: str = "",
        *,
        stations: tuple[str, ...] = (),
        unit: Unit = "dB",
    ) -> Self:
        term = tuple.__new__(cls, (label, value_db, assumed, subtotal))
        if stations or unit != "dB":
            term.stations, term.unit = stations, unit
        return term

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**self._asdict() | vars(self) | changes)


class Note(str):
    """A note that tells of some stations' equipment, and so is only for those who may see them all."""

    stations: tuple[str, ...] = ()

    def __new__(cls, text: str, *, stations: tuple[str, ...] = ()) -> Self:
        note = super().__new__(cls, text)
        note.stations = stations
        return note


@dataclass(frozen=True, kw_only=True, slots=True)
class Finding:
    """One way in which some signals disturb one victim."""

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
    excess_db: float | None = None  # to be gained to end the conflict; under 0 it is to spare. None with no level

    @property
    def parties(self) -> tuple[str, ...]:
        """The victim, then the sources."""
        return self.victim, *(source.station for source in self.sources)

    @property
    def key(self) -> tuple[str, str, tuple[Source, ...], int]:
        """The same finding has the same key in every study. A receiver has one combined finding, whoever leads it."""
        sources = () if self.mechanism == "combined" else tuple(sorted(self.sources))
        return self.mechanism, self.victim, sources, self.frequency_hz


@dataclass(frozen=True, kw_only=True)
class Check:
    """How one station stands against one installation rule."""

    rule: str
    station: str
    result: CheckResult
    message: str


class Cut(NamedTuple):
    """A list that holds only its worst findings."""

    victim: str
    mechanism: Mechanism


@dataclass(frozen=True, kw_only=True)
class Receiver:
    """How long a receiver is disturbed in a busy hour. A proposal's study counts what its stations take part in."""

    station: str
    limit_dbm: float
    disturbed_s_per_hour: float
    cautious_s_per_hour: float  # with cautious isolation
    raised_db: float = 0.0  # the limit over its radio's threshold, by its coverage
    # What matters most to the disturbed time, or where there is none, to the cautious time.
    mechanism: Mechanism | None = None
    sources: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ValueToConfirm:
    """An unusual figure of a station that nobody has confirmed."""

    station: str
    field: str  # a column of the station table, or "position"
    value: str
    message: str


class PairToMeasure(NamedTuple):
    antenna_a: str
    antenna_b: str
    needed_db: float  # the isolation that would pass


@dataclass(frozen=True, kw_only=True)
class Reuse:
    """A warning that a station's channel is in use at another airport, nearer than their coverage allows."""

    own_station: str
    frequency_hz: int
    spacing_hz: int
    airport: str  # empty where it is withheld, and so is the station there
    station: str
    distance_nm: float
    needed_nm: float  # NaN where it is withheld


@dataclass(frozen=True, kw_only=True)
class StudyResult:
    """A study's verdict, with all that it rests on."""

    verdict: Verdict
    complete: bool
    findings: tuple[Finding, ...]  # conflicts first, then by excess
    checks: tuple[Check, ...] = ()
    cleared: tuple[Finding, ...] = ()  # what a change or removal ends
    cuts: tuple[Cut, ...] = ()
    unlocated: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    receivers: tuple[Receiver, ...] = ()  # the longest disturbed first
    in_doubt: tuple[str, ...] = ()  # receivers that would have a conflict only with cautious isolation
    to_measure: tuple[PairToMeasure, ...] = ()
    measuring_settles: bool = False  # with those pairs as needed, no receiver stays in doubt
    to_locate: tuple[str, ...] = ()  # stations whose rough position may hide a conflict, the most telling first
    to_confirm: tuple[ValueToConfirm, ...] = ()  # figures that may be slips, and so may hide a conflict
    closest: Finding | None = None  # with no conflict, what comes nearest to one within 30 dB; it may be no warning
    left_out_rows: int = 0  # of an imported table; each may be a station that was not studied
    excused: tuple[str, ...] = ()  # those of `unlocated` that are marked as elsewhere or not knowable
    on_taken_channel: tuple[str, ...] = ()  # proposed stations on a channel of a left-out row or an excused station
    other_airports: tuple[Reuse, ...] = ()  # the nearest first
    guessed: tuple[str, ...] = ()  # stations of `to_confirm` whose power, height or own antenna is only assumed

    @property
    def awaiting_position(self) -> tuple[str, ...]:
        """The unlocated stations whose position is still to be found."""
        return tuple(name for name in self.unlocated if name not in self.excused)

    @property
    def has_open_gap(self) -> bool:
        """Whether it is incomplete in a way that no coordinator has answered for."""
        return bool(self.awaiting_position or self.left_out_rows or self.on_taken_channel or self.guessed)
