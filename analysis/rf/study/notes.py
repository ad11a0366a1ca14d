"""What a reader must be told because the findings are silent on it."""

from collections import defaultdict
from collections.abc import Iterator

from analysis.rf.inputs import Snapshot, Station, are_partners
from analysis.rf.paths.losses import can_be_tuned, filter_loss_db, passes_all_channels
from analysis.rf.paths.tunings import tunings
from analysis.rf.results import Note

_MISTUNED_DB = 6.0


def study_notes(snapshot: Snapshot) -> Iterator[str]:
    yield from sorted(_untuned_filters(snapshot))
    if not snapshot.is_proposal:
        return
    yield from sorted(set(_channels_shared_with_partners(snapshot)))
    if not snapshot.replaced and all(station.proposed for station in snapshot.stations):
        yield "No station is on file at this airport, so the proposal was held against none. Check the inventory."


def _untuned_filters(snapshot: Snapshot) -> Iterator[str]:
    for station in snapshot.stations:
        for fitted in station.filters:
            if fitted.filter.loss_sweep:
                heard_hz = (one.listen_hz for one in tunings([station]))
                if (loss_db := max(filter_loss_db(fitted, hz, hz, "receive") for hz in heard_hz)) > _MISTUNED_DB:
                    yield Note(
                        f"{station.name}'s {fitted.filter.name}, as it was measured, takes {loss_db:.1f} dB off the "
                        "station's own channel. Check that it is tuned for this station.",
                        stations=(station.name,),
                    )
            elif not passes_all_channels(fitted, station):
                yield Note(
                    f"{station.name}'s {fitted.filter.name} gets no credit: tuned for its first channel, it would not "
                    "pass its others. If the filter is wider than that, enter its measured sweep.",
                    stations=(station.name,),
                )
            elif fitted.filter.kind == "notch" and not can_be_tuned(fitted, station.frequency_hz):
                yield Note(
                    f"{station.name}'s {fitted.filter.name} gets no credit: it has no frequency, or one under "
                    f"{fitted.filter.min_notch_offset_hz / 1000:g} kHz from the station's own.",
                    stations=(station.name,),
                )


def _channels_shared_with_partners(snapshot: Snapshot) -> Iterator[str]:
    """The applicant states the network, and that alone takes a co-channel conflict out of the study."""
    stations = tunings(snapshot.stations)
    proposed = [station for station in stations if station.proposed]
    wanted_hz = {station.frequency_hz for station in proposed}
    users: dict[int, list[Station]] = defaultdict(list)
    for station in stations:
        if station.frequency_hz in wanted_hz:
            users[station.frequency_hz].append(station)
    for station in proposed:
        others = (one for one in users[station.frequency_hz] if one.name != station.name and are_partners(one, station))
        if any(one.transmits or station.transmits for one in others):
            yield Note(
                f"{station.name}'s channel is already used here by its own licensee or network, which is no finding. "
                "Those radios must not send at once, and on one antenna they need a changeover relay.",
                stations=(station.name,),
            )
