from analysis.proposals.models.coordination import Clash, ClashCheck, Comment, Concurrence
from analysis.proposals.models.decisions import Acceptance, Condition, Decision, Measurement
from analysis.proposals.models.fieldwork import Inspection, RemovalTask, Reservation
from analysis.proposals.models.proposal import Proposal, Revision, WorkingCopy

__all__ = [
    "Acceptance",
    "Clash",
    "ClashCheck",
    "Comment",
    "Concurrence",
    "Condition",
    "Decision",
    "Inspection",
    "Measurement",
    "Proposal",
    "RemovalTask",
    "Reservation",
    "Revision",
    "WorkingCopy",
]
