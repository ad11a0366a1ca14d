"""The ways in which transmitters disturb a receiver. Each module defines one: its level, limit, budget and words."""

from analysis.rf.mechanisms.base import BaseMechanism
from analysis.rf.mechanisms.blocking import Blocking
from analysis.rf.mechanisms.co_channel import CoChannel
from analysis.rf.mechanisms.combined import Combined
from analysis.rf.mechanisms.cross_modulation import CrossModulation
from analysis.rf.mechanisms.noise import TransmitterNoise
from analysis.rf.mechanisms.receiver_im import ReceiverIM
from analysis.rf.mechanisms.spurious import Spurious
from analysis.rf.mechanisms.transmitter_im import TransmitterIM
from analysis.rf.results import MECHANISMS

# In the order in which they are searched: the cheap ones first, since what they find prunes the rest.
SEARCHED: tuple[BaseMechanism, ...] = (
    TransmitterNoise(),
    Blocking(),
    CrossModulation(),
    CoChannel(),
    Spurious(),
    TransmitterIM(),
    ReceiverIM(),
)
COMBINED = Combined()  # follows from what the others find
MECHANISM_BY_NAME: dict[str, BaseMechanism] = {mechanism.name: mechanism for mechanism in (*SEARCHED, COMBINED)}
MECHANISM_LABELS = {name: MECHANISM_BY_NAME[name].wording.label for name in MECHANISMS}
