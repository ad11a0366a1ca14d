"""Every model of this app; each lives with its subject."""

# ruff: noqa: F401
from analysis.attachments.models import Attachment
from analysis.baseline.models import AcceptedConflict, ConflictAcceptance
from analysis.interference.models import InterferenceReport
from analysis.planning.models import ChannelSearch, OfferSearch, SpotSearch
from analysis.planning.roofs.models import RoofSearch
from analysis.proposals.models import Proposal, Revision
from analysis.remedies.models import RemedySearch
from analysis.reports.models import ReportedStudy
from analysis.studies.models import BudgetPack, Finding, Study, StudyDetail
from analysis.upkeep.models import LicenceReminder, RoundTurn, StudyRound
