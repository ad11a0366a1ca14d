"""Every model of this app; each lives with its subject."""

from analysis.proposals.models import Proposal, Revision
from analysis.studies.models import Finding, Study, StudyDetail

__all__ = ["Finding", "Proposal", "Revision", "Study", "StudyDetail"]
