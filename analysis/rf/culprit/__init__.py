"""Finding the cause of interference that someone reports (ASRI §2)."""

from analysis.rf.culprit.attenuator import ATTENUATOR_STEPS, AttenuatorReading, read_attenuator_test
from analysis.rf.culprit.backwards import Unknown, unknown_transmitters
from analysis.rf.culprit.suspects import Suspect, rank_suspects

__all__ = [
    "ATTENUATOR_STEPS",
    "AttenuatorReading",
    "Suspect",
    "Unknown",
    "rank_suspects",
    "read_attenuator_test",
    "unknown_transmitters",
]
