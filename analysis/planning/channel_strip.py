"""The geometry of the channel strip: a bar up for each clear channel, and down for each in conflict."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any, NamedTuple

from analysis.rf.planning.margins import HEADROOM_DB

BASELINE_PX = 58
_TALLEST_PX, _SHORTEST_PX = 42, 3
_CHANNEL_PX = 7.2  # for 25 kHz
_BLOCK_HZ = 500_000  # the strip wraps between blocks on a narrow screen
_LONE_HZ = 132_000_000  # the last channel of the lower band joins the block before it
Channel = Mapping[str, Any]


class Bar(NamedTuple):
    """One channel's rectangle, in pixels."""

    channel: Channel
    x: float
    y: float
    width: float
    height: float


class Block(NamedTuple):
    """The bars of 500 kHz of the band, which stay on one line."""

    label: str
    width: float
    bars: list[Bar]


def strip_blocks(channels: Iterable[Channel]) -> list[Block]:
    blocks = []
    for _, group in groupby(sorted(channels, key=lambda channel: channel["frequency_hz"]), _block_number):
        members = list(group)
        step_px = _CHANNEL_PX * members[0]["spacing_hz"] / 25_000
        bars = [_bar(channel, place * step_px, step_px) for place, channel in enumerate(members)]
        blocks.append(Block(members[0]["frequency_mhz"], round(len(members) * step_px, 1), bars))
    return blocks


def _block_number(channel: Channel) -> int:
    hz: int = channel["frequency_hz"]
    return hz // _BLOCK_HZ - (_LONE_HZ <= hz < _LONE_HZ + _BLOCK_HZ)


def _bar(channel: Channel, x: float, step_px: float) -> Bar:
    # A channel that an unlocated stranger uses has no level, and is drawn as badly as any.
    unrated = not channel["clear"] and channel["margin_db"] >= 0
    share = 0 if channel.get("barred") else 1 if unrated else min(abs(channel["margin_db"]) / HEADROOM_DB, 1)
    height = round(max(share * _TALLEST_PX, _SHORTEST_PX), 1)
    y = BASELINE_PX - height if channel["clear"] else BASELINE_PX
    return Bar(channel, round(x, 1), round(y, 1), round(step_px * 0.82, 1), height)
