"""Read a radio's channels: its main one, its receive frequency, and the others that it can be switched to."""

from sites.base.radio import format_channel, is_aeronautical
from sites.base.values.channel_lists import MAX_CHANNELS, ChannelList
from sites.stations.validation.context import Draft

MAIN, RX, OTHERS = "frequency_mhz", "rx_frequency_mhz", "other_frequencies_mhz"


def settle_channels(draft: Draft) -> None:
    """Turn the lists that the three cells hold into the station's fields."""
    main, heard, others = (draft.values.pop(column, ChannelList(())) for column in (MAIN, RX, OTHERS))
    for column, read in ((MAIN, main), (RX, heard), (OTHERS, others)):
        for notice in read.notices:
            draft.note(column, notice)
        if read.rx_channel and column != MAIN:
            draft.refuse(column, "A TX and RX pair belongs in the station's frequency and its receive frequency.")
    if not main.channels:
        return
    first, *rest = dict.fromkeys(main.channels + others.channels)
    draft.values[MAIN], draft.values[OTHERS] = first, tuple(rest)
    if len(rest) >= MAX_CHANNELS:
        draft.refuse(OTHERS, f"A radio can have {MAX_CHANNELS} channels at most.")
    if main.rx_channel:
        draft.values[RX] = main.rx_channel
        draft.note(MAIN, f"It was read as sending on {format_channel(first)} and listening on {_named(draft)}.")
        if heard.channels not in ((), (main.rx_channel,)):
            draft.refuse(RX, f"The frequency says that it listens on {_named(draft)}. Give one or the other.")
    elif len(heard.channels) == 1:
        draft.values[RX] = heard.channels[0]
    elif heard.channels and set(heard.channels) != {first, *rest}:
        draft.refuse(RX, "Only the first channel can have a receive frequency of its own. Give one.")
    if len(main.channels) > 1:
        _note_several(draft, main)


def _named(draft: Draft) -> str:
    return format_channel(draft.values[RX])


def _note_several(draft: Draft, main: ChannelList) -> None:
    message = f"It was read as one radio with the channels {', '.join(map(format_channel, main.channels))}."
    if RX in draft.values:
        message += f" The receive frequency, {_named(draft)}, goes with the first."
    elif len(main.channels) == 2:
        likely = not any(is_aeronautical(channel.carrier_hz) for channel in main.channels)
        message += f" If it sends on one and listens on the other, {'as is usual in this band, ' * likely}"
        message += "mark them TX and RX."
    draft.note(MAIN, message)
