"""Says what keeps a plan from being whole, and tells what was proved from what was only not found."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from analysis.rf.inputs import Roof, Snapshot
from analysis.rf.paths.roofs import EDGE_FT, has_room
from analysis.rf.planning.candidates import sharing_sentence
from analysis.rf.remedies.ranges import range_notes
from analysis.rf.results import StudyResult
from analysis.rf.roof_planning.plans import Assignment, Freedom
from analysis.rf.roof_planning.spots import Spots, most_antennas
from analysis.rf.rules.site import ACROSS_FT

_NAMED = 3


def lack_of_room(snapshot: Snapshot, spots: Mapping[str, Spots], seats: Mapping[str, int]) -> Iterator[str]:
    """For each roof on which some station got no spot, how many it was found to hold."""
    for roof in dict.fromkeys(own.roof for name, own in spots.items() if name not in seats):
        asked = [name for name, own in spots.items() if own.roof == roof]
        left = f"No spot was found for {_listed([name for name in asked if name not in seats], len(asked))}"
        if roof is None:
            yield f"{left} that is near enough to the place asked for, and {ACROSS_FT:g} ft from other antennas."
        else:
            yield f"{_capacity(snapshot, roof, [spots[name] for name in asked], seats)} {left}."


def _capacity(snapshot: Snapshot, roof: Roof, asked: Sequence[Spots], seats: Mapping[str, int]) -> str:
    found, most = sum(own.asked.name in seats for own in asked), most_antennas(roof)
    fixed = [one.antenna for one in snapshot.stations if not one.proposed and one.antenna.located]
    points = np.array([(one.east_ft, one.north_ft) for one in fixed], dtype=np.float64).reshape(-1, 2)
    # The bound is for antennas that the planner places, all at about one height.
    heights_ft = [own.asked.antenna.height_ft or 0.0 for own in asked]
    applies = np.ptp(heights_ft) < 20 and not any(own.may_stay for own in asked)
    spacing = f"at {ACROSS_FT:g} ft apart and {EDGE_FT:g} ft in from its edge"
    if applies and found == most:
        return f"{roof.name} holds {_counted(most, 'antenna')} {spacing}, and no more."
    beside = ", beside those that stand there" if len(points) and has_room(roof, points).any() else ""
    text = f"On {roof.name}, room was found for {found} of the {len(asked)} asked for, {spacing}{beside}."
    if applies and most < len(asked):
        return f"{text} No arrangement holds more than {most}."
    return f"{text} That is the most that the search found, and is not proved to be the most."


def lack_of_channels(channels_hz: Mapping[str, Collection[int]], given_hz: Mapping[str, int]) -> Iterator[str]:
    """The matching that gave the channels is a largest one, so this shortage is proved."""
    if left := [name for name in channels_hz if name not in given_hz]:
        yield (
            f"The channels that are open to these stations suffice for {len(given_hz)} of the {len(channels_hz)} that "
            f"need one. None is left for {_listed(left, len(left))}."
        )


def what_remains(study: StudyResult, assignments: Sequence[Assignment], freedom: Freedom) -> Iterator[str]:
    """The spacing that the plan's study finds broken, and the conflicts that it finds."""
    planned = {one.station.name: one for one in assignments}
    failed = (one.station for one in study.checks if one.rule == "antenna-spacing" and one.result == "fail")
    if crowded := [name for name in failed if name in planned]:
        yield (
            f"The spacing of {ACROSS_FT:g} ft is not kept at {_listed(crowded)}. A spot that is pinned, or on a shared "
            "antenna, is not moved."
        )
    conflicts = [finding for finding in study.findings if finding.severity == "conflict"]
    if shared := {
        name for one in conflicts if one.mechanism == "co_channel" for name in one.parties if name in planned
    }:
        yield (
            f"Another station is on the channel of {_listed(sorted(shared))}, and no filter parts a channel from "
            "itself. Leave the frequency empty to have a free one chosen."
        )
    if rest := [one for one in conflicts if one.mechanism != "co_channel"]:
        counts = Counter(name for one in rest for name in dict.fromkeys(one.parties) if name in planned)
        names = [name for name, _ in counts.most_common(_NAMED)]
        ways = ["less power", "another roof"]
        ways += ["leaving a frequency empty"] * any(not planned[name].chose_channel for name in names)
        ways += ["allowing more loss"] * (freedom.max_added_loss_db < Freedom.max_added_loss_db)
        ways += ["a shorter coverage"] * any(planned[name].station.coverage in ("medium", "high") for name in names)
        ways += ["filters on other tenants' radios"] * freedom.own_stations_only
        yield (
            f"No plan was found without a conflict, though one may exist. What remains involves {_listed(names)} most. "
            f"Try {', '.join(ways[:-1])} or {ways[-1]}."
        )


def plan_notes(
    bare: Snapshot, planned: Snapshot, assignments: Sequence[Assignment], spots: Mapping[str, Spots], burden: float
) -> Iterator[str]:
    """What a reader must know of a plan, or still check. `bare` is the planned airport without the new filters."""
    for one in assignments:
        station = one.station
        if one.moved_ft and not spots[station.name].may_stay:
            yield f"{station.name} was moved {one.moved_ft:,.0f} ft, since its spot was too near another antenna."
        if one.chose_channel and (sharing := sharing_sentence(planned, station.name)):
            yield f"{station.name}: {sharing}"
    unfitted = {one.name: one for one in bare.stations}
    yield from range_notes([(unfitted[one.station.name], one.station) for one in assignments], planned.criteria)
    if any(one.chose_spot for one in assignments):
        yield "Check on site that each spot can be built, and how long its cable is."
    if any(one.chose_channel for one in assignments):
        yield "ASRI assigns the channels."
    if burden:
        yield "The search is a heuristic: a lighter plan may exist."


def _listed(names: Sequence[str], most: int = 2 * _NAMED) -> str:
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most else names
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
