"""Finding the cause of interference that someone reports (ASRI §2)."""

from analysis.rf.products.culprit.attenuator import ATTENUATOR_STEPS, AttenuatorReading, read_attenuator_test
from analysis.rf.products.culprit.suspects import Suspect, combined_conflict, rank_suspects
from analysis.rf.products.culprit.unknown_source import Unknown, unknown_transmitters

__all__ = [
    "ATTENUATOR_STEPS",
    "AttenuatorReading",
    "Suspect",
    "Unknown",
    "combined_conflict",
    "rank_suspects",
    "read_attenuator_test",
    "unknown_transmitters",
]
