"""What an import would do. A plan is worked out without writing anything."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from sites.airports.models import Airport
from sites.importing.listings.models import Listing
from sites.importing.models import LeftOutRow
from sites.stations.fields import StationData
from sites.tables.table import Answers, Question, Remark, Row, Table

Action = Literal["created", "changed", "proposed", "unchanged"]
ACTIONS: tuple[Action, ...] = ("created", "changed", "proposed", "unchanged")


@dataclass(frozen=True, kw_only=True)
class Options(Answers):
    """What the user has said about a file and where it goes."""

    airport: str = ""  # for rows that name none; rows that name another are set aside
    licensees: Mapping[str, str] = field(default_factory=dict)  # a name in the file -> the name to use for it
    dismissed: Mapping[str, str] = field(default_factory=dict)  # a bad row's number -> why it is no station
    confirmed: Mapping[str, str] = field(default_factory=dict)  # a row's number -> like "power_w=2000; height_ft=450"
    use_remembered: bool = True  # whether the first preview takes the answers that this sheet was last imported with
    mends: int = 0  # the left-out row that this table of one row is a mended copy of


class Outcome(NamedTuple):
    """What becomes of one good row."""

    row: int
    airport: str
    name: str
    action: Action
    frequency_mhz: str = ""
    licensee: str = ""
    power_w: float | None = None
    height_ft: float | None = None
    located: bool = True
    changes: tuple[tuple[str, str, str], ...] = ()  # (column, before, after)
    rough: bool = False


class FollowUp(NamedTuple):
    """A public list's entry that an import puts on the to-do list."""

    airport: str
    name: str
    task: str  # a Listing.Task
    detail: str


class Doubt(NamedTuple):
    """A figure that is allowed, and yet more likely a slip than true."""

    row: int
    column: str
    message: str
    confirmation: str  # what confirms it, in `Options.confirmed`
    confirmed: bool


class Spelling(NamedTuple):
    """A licensee's name in the file that is not on file."""

    name: str
    rows: int
    answer: str  # the name that it was said to stand for; empty if nothing was said
    likely: list[str]  # those that it resembles or may abbreviate
    needed: bool  # it must be answered


@dataclass
class AirportPlan:
    """One airport's rows, and what is to be written there."""

    airport: Airport  # unsaved if the import is to create it
    rows: list[Row] = field(default_factory=list)
    to_save: list[StationData] = field(default_factory=list)
    to_propose: list[StationData] = field(default_factory=list)
    runways: list[dict[str, Any]] = field(default_factory=list)
    listings: list[tuple[Listing, str]] = field(default_factory=list)  # each with its station's name
    worklist: list[LeftOutRow] = field(default_factory=list)  # left-out rows that are new, changed or settled

    @property
    def has_work(self) -> bool:
        return bool(self.worklist or self.to_save or self.to_propose or self.runways or self.listings)


@dataclass
class Plan:
    """All that an import would do, and all that stands in its way."""

    table: Table
    airports: list[AirportPlan] = field(default_factory=list)
    outcomes: list[Outcome] = field(default_factory=list)
    errors: list[Remark] = field(default_factory=list)
    notices: list[Remark] = field(default_factory=list)
    set_aside: list[Remark] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    follow_ups: list[FollowUp] = field(default_factory=list)
    rows_elsewhere: int = 0  # of other airports: counted, because a public list has tens of thousands
    new_licensees: list[str] = field(default_factory=list)
    spellings: list[Spelling] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    dismissed: dict[int, str] = field(default_factory=dict)  # by row, the reason
    options: Options = field(default_factory=Options)
