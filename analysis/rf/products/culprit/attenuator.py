"""The attenuator test of ASRI §2.2: is the interference made outside the receiver, or in it?"""

import math
from dataclasses import dataclass
from typing import Literal

from analysis.rf.errors import StudyError

LEAST_PAD_DB, MOST_PAD_DB = 1.0, 40.0
ATTENUATOR_STEPS = (
    "Wait until the interference is present and steady, and note its level in dB, on the receiver's meter or on a "
    "spectrum analyser.",
    "Put a small attenuator, 3 dB for choice, between the antenna cable and the receiver's input. On a transceiver, "
    "disable the transmitter first: its power would burn the attenuator.",
    "Note the level again while the same stations are transmitting, and work out by how many dB it fell.",
    "Take the attenuator out, and check that the first level comes back.",
)

_TOLERANCE_DB = 1.0  # of a reading; or a tenth of the drop expected, if that is more


@dataclass(frozen=True, kw_only=True)
class AttenuatorReading:
    """Where an attenuator test says that the interference is made, and what to do next."""

    origin: Literal["external", "receiver", "mixed", "inconclusive"]
    order: int | None  # of the receiver's own product
    ratio: float  # the drop over the pad
    text: str
    next_step: str


def read_attenuator_test(pad_db: float, drop_db: float) -> AttenuatorReading:
    """Tell from the drop in level behind a pad of 1 to 40 dB where the interference is made (ASRI §2.2).

    A pad takes its own value off a signal from outside, and n times that off a product of order n made behind it.
    """
    if not LEAST_PAD_DB <= pad_db <= MOST_PAD_DB:
        raise StudyError(f"The attenuator must be from {LEAST_PAD_DB:g} to {MOST_PAD_DB:g} dB.")
    if not math.isfinite(drop_db):
        raise StudyError("The drop must be a number of decibels.")
    ratio = round(drop_db / pad_db, 2)
    seen = f"A {pad_db:g} dB pad took {drop_db:g} dB off the interference"

    def is_times(times: int) -> bool:
        return abs(drop_db - times * pad_db) <= min(max(_TOLERANCE_DB, times * pad_db / 10), pad_db / 3) + 1e-9

    if is_times(1):
        return AttenuatorReading(
            origin="external",
            order=None,
            ratio=ratio,
            text=f"{seen}, about its own value. The interference is made outside the receiver.",
            next_step="Look for transmitters that mix in each other. A filter on this receiver will not help.",
        )
    order = next((order for order in (3, 5) if is_times(order)), None)
    if order or drop_db > 5 * pad_db:
        what = {3: "its own third-order product", 5: "its own fifth-order product", None: "overloaded"}[order]
        return AttenuatorReading(
            origin="receiver",
            order=order,
            ratio=ratio,
            text=f"{seen}, {ratio:.1f} times its value. The receiver is {'making ' if order else ''}{what}.",
            next_step="Put a cavity or a crystal filter in front of this receiver, or move its antenna.",
        )
    if drop_db < pad_db:
        return AttenuatorReading(
            origin="inconclusive",
            order=None,
            ratio=ratio,
            text=f"{seen}, less than its own value. The signal gets round the pad, or its level was not steady.",
            next_step="Repeat the test. If it reads the same, look for pickup in jumpers, power and telephone lines.",
        )
    both = "outside the receiver and in it" if ratio < 3 else "in the receiver by the third order and by the fifth"
    return AttenuatorReading(
        origin="mixed",
        order=None,
        ratio=ratio,
        text=f"{seen}, {ratio:.1f} times its value. It is mixed: most likely made both {both}.",
        next_step="Leave the pad in and test again with a second one. What is left with the first pad in shows then.",
    )
