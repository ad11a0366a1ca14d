"""The workflow's tables."""

# ruff: noqa: F401
# mypy: implicit-reexport
from analysis.proposals.models.coordination import Clash, ClashCheck, Comment, Concurrence, has_a_clash
from analysis.proposals.models.decisions import Acceptance, Condition, Decision, Measurement
from analysis.proposals.models.fieldwork import Inspection, RemovalTask, Reservation
from analysis.proposals.models.proposal import WAITING, Proposal, Revision, Side, WorkingCopy
