"""What the planner may choose, and the plan that it returns."""

from collections.abc import Collection
from dataclasses import dataclass

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.remedies import SPARE_DB, Measure
from analysis.rf.remedies.limits import MAX_ACROSS_FT, MAX_ADDED_LOSS_DB, Limits
from analysis.rf.results import StudyResult
from analysis.rf.rules.station import COMPANY_SERVICES

MAX_PLANNED = 30
MAX_SPARE_DB = 10.0


@dataclass(frozen=True, kw_only=True)
class Freedom:
    """What may be chosen for the proposed stations. One with a rough position always gets a spot within its doubt."""

    open_channels: Collection[str] = ()  # the stations that get a channel; their own frequency is ignored
    move_across_ft: float = 0.0  # how far an exact spot may move for less burden
    pinned_spots: Collection[str] = ()  # the stations whose exact spot stays, even where it breaks the spacing rule
    by_gates: Collection[str] = ()  # the rough stations that should stay near their place, and not just on its roof
    own_stations_only: bool = False  # fit nothing to another licensee's radio
    spare_db: float = SPARE_DB  # sought at each receiver that would have a conflict without the plan's filters
    max_added_loss_db: float = Limits.max_added_loss_db  # from the plan's filters, on any one radio
    cautious: bool = False  # choose as if the roof reflects; the study still goes by the airport's criteria
    channels_hz: Collection[int] | None = None  # the only channels to choose from, as far as they are free


@dataclass(frozen=True, kw_only=True)
class Assignment:
    """One proposed station as the plan leaves it."""

    station: Station  # on its channel, at its spot, with its filters
    chose_channel: bool
    chose_spot: bool
    moved_ft: float  # from an exact spot that was asked for
    loss_db: float  # in the filters that it gets, sending; for a receiver, receiving
    roof: str  # empty on no known roof


@dataclass(frozen=True, kw_only=True)
class RoofPlan:
    """The planned stations, the filters that they take on any radio, and the full study of it all."""

    assignments: tuple[Assignment, ...]
    unplaced: tuple[str, ...]  # the stations that got no spot or no channel, and that the study leaves out
    fittings: tuple[Measure, ...]  # a filter each
    burden: float  # of the filters, and of moving exact spots
    snapshot: Snapshot  # the airport with the plan applied
    study: StudyResult | None  # None where no station could be placed
    limits: tuple[str, ...]  # what keeps the plan from being whole, a sentence or two each
    notes: tuple[str, ...]

    @property
    def is_whole(self) -> bool:
        """Whether every station is placed, with the spacing kept and no conflict left."""
        return not self.limits


def check_count(stations: int) -> None:
    """Raise StudyError for no station to plan, or too many."""
    if not stations:
        raise StudyError("There is no proposed station to plan.")
    if stations > MAX_PLANNED:
        raise StudyError(f"A plan takes at most {MAX_PLANNED} stations, and this has {stations:,}. Plan them in parts.")


def check_freedom(freedom: Freedom, snapshot: Snapshot) -> None:
    """Raise StudyError if the proposed stations cannot be planned with this freedom."""
    proposed = {one.name: one for one in snapshot.stations if one.proposed}
    check_count(len(proposed))
    if not 0 <= freedom.move_across_ft <= MAX_ACROSS_FT:
        raise StudyError(f"The move across, in feet, must be from 0 to {MAX_ACROSS_FT:g}.")
    if not 0 <= freedom.spare_db <= MAX_SPARE_DB:
        raise StudyError(f"The room to spare, in dB, must be from 0 to {MAX_SPARE_DB:g}.")
    if not 0 <= freedom.max_added_loss_db <= MAX_ADDED_LOSS_DB:
        raise StudyError(f"The added loss, in dB, must be from 0 to {MAX_ADDED_LOSS_DB:g}.")
    for name in (*freedom.open_channels, *freedom.pinned_spots):
        if name not in proposed:
            raise StudyError(f"No proposed station is named {name}.")
    for name, station in proposed.items():
        if not station.antenna.located:
            raise StudyError(f"Station {name} needs a position and a height first.")
        if name in freedom.pinned_spots and station.antenna.doubt_ft:
            raise StudyError(f"Station {name} has no exact spot to pin.")
        split = station.rx_frequency_hz is not None or bool(station.other_channels)
        if name in freedom.open_channels and (refusal := why_no_channel(station.role, station.service, split)):
            raise StudyError(f"Station {name} has no frequency. {refusal}")


def why_no_channel(role: str, service: str, has_more_frequencies: bool) -> str:
    """Say why the planner cannot choose such a station's channel, or nothing if it can."""
    if role == "receiver":
        return "A receiver is there to hear one channel, so it must state it."
    if has_more_frequencies:
        return "A station with a receive frequency or further channels must state its main one too."
    return "" if service in COMPANY_SERVICES else "Only an enroute or local station can be given a channel."
