"""Several channels in one cell, like "131.225 / 130.15" or "131.95 (pri) 130.9 (sec)"."""

import re
from typing import NamedTuple

from sites.base.radio import Channel
from sites.base.values.frequencies import Frequency, parse_frequency
from sites.base.values.patterns import regex
from sites.base.values.text import parse_text, plain_signs, quoted
from sites.errors import InputError

MAX_CHANNELS = 8  # of one radio
_FIGURE = regex(r"([0-9]+(?:\.[0-9]+|,[0-9]+(?![.0-9]))?(?: ?[mk]hz)?)")
_SEPARATOR = regex(r"[/;,&+|]|\band\b|\bor\b")
_LABELS = {
    **dict.fromkeys(("pri", "prim", "primary", "main"), "first"),
    **dict.fromkeys(("sec", "secondary", "alt", "alternate", "backup", "bkup", "standby", "stby", "spare"), "other"),
    **dict.fromkeys(("tx", "t", "transmit", "xmit", "out", "output"), "tx"),
    **dict.fromkeys(("rx", "r", "receive", "rcv", "in", "input"), "rx"),
}


class ChannelList(NamedTuple):
    """The channels that a cell names, the main one first. A pair marked TX and RX is one channel and `rx_channel`."""

    channels: tuple[Channel, ...]
    notices: tuple[str, ...] = ()
    rx_channel: Channel | None = None


def parse_channels(value: object, *, unit: str = "MHz") -> ChannelList:
    """One channel or several, from text or a list. What reads as one frequency, like 131,225, is one."""
    if isinstance(value, list | tuple):
        _check_count(len(value))
        return _listed([parse_frequency(part, unit=unit) for part in value])
    try:
        return _listed([parse_frequency(value, unit=unit)])
    except InputError:
        if not isinstance(value, str):
            raise
        pieces = _FIGURE.split(plain_signs(parse_text(value, 300)).lower())
        figures, labels = pieces[1::2], _labels(pieces[::2])
        if not labels or (len(figures) == 1 and labels[0] not in ("first", "other")):
            raise
    _check_count(len(figures))
    # "129, 130" may be 129.130, and "131.225/250" may be short for 131.250.
    is_whole = unit != "MHz" or all(re.search("[.,]|hz", figure) for figure in figures)
    if not is_whole or re.search("[0-9],[0-9]+,[0-9]", value):
        raise InputError(f"{quoted(value)} can be read in two ways. Write each channel whole, like 131.225 / 130.000.")
    read = [parse_frequency(figure, unit=unit) for figure in figures]
    if not {"tx", "rx"} & set(labels):
        return _listed([one for _, one in sorted(zip(labels, read, strict=True), key=lambda pair: pair[0] != "first")])
    if sorted(labels) not in (["rx", "tx"], ["", "tx"], ["", "rx"]):
        raise InputError(f"{quoted(value)} is not one TX and one RX frequency. Give the receive frequency by itself.")
    sent, heard = read if labels[0] == "tx" or labels[1] == "rx" else read[::-1]
    return ChannelList((sent.channel,), _listed(read).notices, heard.channel)


def holds_several(value: object) -> bool:
    """Whether the cell names more than one channel."""
    try:
        return len(parse_channels(value).channels) > 1
    except InputError:
        return False


def _check_count(count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(f"A radio can have {MAX_CHANNELS} channels at most.")


def _listed(read: list[Frequency]) -> ChannelList:
    return ChannelList(tuple(dict.fromkeys(one.channel for one in read)), tuple(filter(None, (n for _, n in read))))


def _labels(gaps: list[str]) -> list[str]:
    """What the words around each figure call it. Empty if any is not understood, such as "old" or a range's dash."""
    labels = [""] * (len(gaps) - 1)
    words_lead = bool(gaps[0].strip())
    for place, gap in enumerate(gaps):
        parts = _SEPARATOR.split(gap)
        for index, part in enumerate(parts):
            for word in re.sub(r"[()\[\]:=]|(?<=[a-z])\.", " ", part).split():
                follows = index == 0 and not (words_lead and len(parts) == 1)
                owner = max(0, min(place - follows, len(labels) - 1))
                if word not in _LABELS or not labels or labels[owner]:
                    return []
                labels[owner] = _LABELS[word]
    return labels
