"""Channels, spots and filters for many proposed stations together (ASRI §3), checked by a full study."""

from analysis.rf.roof_planning.planner import plan_roof
from analysis.rf.roof_planning.plans import (
    MAX_PLANNED,
    MAX_SPARE_DB,
    Assignment,
    Freedom,
    RoofPlan,
    check_count,
    why_no_channel,
)

__all__ = [
    "MAX_PLANNED",
    "MAX_SPARE_DB",
    "Assignment",
    "Freedom",
    "RoofPlan",
    "check_count",
    "plan_roof",
    "why_no_channel",
]
