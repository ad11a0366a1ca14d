"""Ranks the enroute channels for a station at its spot."""

from dataclasses import dataclass, replace

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.planning.candidates import NARROW_CHANNELS, WIDE_CHANNELS, Candidate, candidate_channels
from analysis.rf.planning.margins import COVERAGE_NOTE, Margin, as_sole_proposal, margins_with_doubt, unlocated_notes
from analysis.rf.results import StudyResult
from analysis.rf.search.run import Progress, part_of
from analysis.rf.study import run_study
from sites.base.radio import NARROW_SPACING_HZ

_SCOPE_NOTE = (
    "Other airports count as they were on file at the time of this search, by an assumed reuse distance. A channel may "
    "be in use where nothing is on file. ASRI assigns the channel."
)
_NONE_CLEAR_NOTE = "No channel is clear at this spot. The station needs another spot, less power or a filter as well."


@dataclass(frozen=True, kw_only=True)
class RankedChannel:
    """One channel, and the station's margin on it."""

    rank: int  # 1 is best
    frequency_hz: int  # the carrier
    spacing_hz: int
    margin: Margin
    use: Candidate  # who else is on it, here and at other airports
    restriction: str = ""

    @property
    def clear(self) -> bool:
        """It has no conflict here, and may be given to this station."""
        return self.margin.clear and not self.use.barred


@dataclass(frozen=True, kw_only=True)
class ChannelRanking:
    """Every enroute channel for one station. It is complete if all the other stations have a position."""

    channels: tuple[RankedChannel, ...]  # best first
    best: RankedChannel | None  # None when no channel is clear
    study: StudyResult | None  # the full study of the station on the best channel
    complete: bool
    notes: tuple[str, ...]


def rank_channels(
    snapshot: Snapshot, station: Station, *, narrow: bool = False, progress: Progress | None = None
) -> ChannelRanking:
    """Try `station` on every enroute channel of 25 kHz, or with `narrow` of 8.33 kHz. Its own frequency is ignored.

    It takes the place of any station of its name in the snapshot.
    """
    candidates = candidate_channels(snapshot, station, NARROW_CHANNELS if narrow else WIDE_CHANNELS)
    candidates.sort(key=lambda one: one.frequency_hz)
    tried = [on_channel(station, one.frequency_hz, one.spacing_hz) for one in candidates]
    margins = margins_with_doubt(snapshot, tried, part_of(progress, 0.0, 0.8))
    ranked = sorted(zip(candidates, margins, strict=True), key=lambda pair: _preference(*pair))
    channels = tuple(
        RankedChannel(
            rank=rank,
            frequency_hz=candidate.frequency_hz,
            spacing_hz=candidate.spacing_hz,
            margin=margin,
            use=candidate,
            restriction=candidate.barred or ("Restricted near the Gulf of Mexico." if candidate.is_restricted else ""),
        )
        for rank, (candidate, margin) in enumerate(ranked, start=1)
    )
    best, study = None, None
    for channel in (channel for channel in channels if channel.clear):
        airport = as_sole_proposal(snapshot, on_channel(station, channel.frequency_hz, channel.spacing_hz))
        result = run_study(airport, progress=part_of(progress, 0.8, 0.8))
        if result.verdict != "conflicts":
            best, study = channel, result
            break
    if progress:
        progress(1.0)
    missing = unlocated_notes(snapshot, station)
    notes = (_SCOPE_NOTE, COVERAGE_NOTE, *missing, *(() if best else (_NONE_CLEAR_NOTE,)))
    return ChannelRanking(channels=channels, best=best, study=study, complete=not missing, notes=notes)


def on_channel(station: Station, frequency_hz: int, spacing_hz: int) -> Station:
    """The station sending and listening on one channel. Those of 8.33 kHz leave no room for an offset carrier."""
    offset_hz = 0 if spacing_hz == NARROW_SPACING_HZ else station.offset_hz
    return replace(
        station,
        frequency_hz=frequency_hz,
        spacing_hz=spacing_hz,
        offset_hz=offset_hz,
        rx_frequency_hz=None,
        rx_spacing_hz=None,
    )


def _preference(candidate: Candidate, margin: Margin) -> tuple[object, ...]:
    """Among clear channels the freest come first, and among those of one standing, those with nothing left unknown."""
    # Filters may end a conflict here, but not the use of a channel elsewhere, so that counts before the time.
    grade = (False, candidate.grade) if margin.clear else (margin.standing[1], candidate.crowding_grade)
    unknown = margin.clear and margin.cautions > 0
    here = margin.standing, unknown, candidate.crowding, -round(margin.margin_db, 6)
    return bool(candidate.barred), not margin.clear, grade, *here, candidate.is_restricted, candidate.frequency_hz
