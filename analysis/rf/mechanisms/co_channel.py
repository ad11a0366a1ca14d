"""Use of the victim's own channel by a transmitter that is not its partner: P − I, against its limit."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.rf.inputs import Station, party_key
from analysis.rf.mechanisms.base import Cases, Pairs, SingleSource, Wording, WorkSite
from analysis.rf.mechanisms.terms import Budgets, Column, chained
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.scene import Scene

DATA_LINKS = ("acars", "vdl2")  # made to share a channel, whoever owns them


class CoChannel(SingleSource):
    name = "co_channel"
    wording = Wording(
        label="Same channel",
        noun="same-channel signal",
        sound="other voices",
        effect="{sources} transmits on the channel of {victim}{at}",
        cause="{sources} transmits on the channel of {victim}",
        suspect="{sources}, on the same channel",
    )
    warns_without_level = True

    def pairs(self, scene: Scene) -> Iterator[Pairs]:
        yield Pairs(scene.on_channel & scene.transmits[:, None] & scene.receives, scene.carrier_hz)

    def is_unwanted(self, scene: Scene, cases: Cases) -> Mask:
        return ~share_by_design(scene, cases.source, cases.victim, scene.listen_hz[cases.victim])

    def level_dbm(self, scene: Scene, cases: Cases) -> Floats:
        return scene.power_dbm[cases.source] - scene.carrier_to_receiver.total_db[cases.source, cases.victim]

    def budget(self, budgets: Budgets, cases: Cases) -> Column:
        path = budgets.paths(budgets.scene.carrier_to_receiver, cases.source, cases.victim)
        return chained(budgets.carriers(cases.source), path)

    def work_site(self, origin: Station, sources: Sequence[Station], victim: Station, detail: int) -> WorkSite:
        return WorkSite(origin, [])  # no filter parts a channel from itself


def share_by_design(scene: Scene, source: Ints, victim: Ints, channel_hz: Ints) -> Mask:
    """Partners, or two data links, on the very same channel. Channels that only overlap carry different traffic."""
    shared: Mask = scene.channel_hz[source] == channel_hz
    rows = np.flatnonzero(shared)
    numbers, places = np.unique([source[rows], victim[rows]], return_inverse=True)
    a, b = places.reshape(2, -1)
    licensee = _numbered([scene.stations[number].licensee for number in numbers.tolist()])
    network = _numbered([scene.stations[number].network for number in numbers.tolist()])
    is_data = np.array([scene.stations[number].sends in DATA_LINKS for number in numbers.tolist()], dtype=bool)
    shared[rows] = (licensee[a] == licensee[b]) | (network[a] == network[b]) | (is_data[a] & is_data[b])
    return shared


def _numbered(names: list[str]) -> Ints:
    """Equal names get one number, and each empty name a number of its own."""
    numbers: dict[str | int, int] = {}
    return np.array([numbers.setdefault(party_key(name) or row, row) for row, name in enumerate(names)], dtype=np.int64)
