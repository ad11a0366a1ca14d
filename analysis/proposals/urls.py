from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from analysis.proposals.api.decisions import DecisionViewSet
from analysis.proposals.api.inbox import ConcurrenceViewSet, InboxViewSet, RemovalTaskViewSet
from analysis.proposals.api.inspection import InspectionViewSet
from analysis.proposals.api.proposals import ProposalViewSet
from analysis.proposals.views import (
    as_built,
    concurrence,
    inspection,
    lists,
    measurements,
    proposal,
    review,
    start,
    station,
)

pages: list[URLPattern | URLResolver] = [
    path("inbox/", lists.inbox, name="inbox"),
    path("proposals/", lists.proposal_list, name="proposal-list"),
    path("proposals/new/", start.start_page, name="proposal-new"),
    path("proposals/<int:pk>/", proposal.proposal_page, name="proposal"),
    path("proposals/<int:pk>/edit/", review.review_page, name="proposal-edit"),
    path("proposals/<int:pk>/edit/<int:number>/<slug:slug>/", station.step_page, name="proposal-step"),
    path("proposals/<int:pk>/measurements/", measurements.measurements_page, name="proposal-measurements"),
    path("proposals/<int:pk>/inspection/", inspection.inspection_page, name="proposal-inspection"),
    path("proposals/<int:pk>/installation/", inspection.installation_page, name="proposal-installation"),
    path("proposals/<int:pk>/as-built/<int:station_id>/", as_built.as_built_page, name="proposal-as-built"),
    path("concurrences/<int:pk>/", concurrence.concurrence_page, name="concurrence"),
]

router = SimpleRouter()
router.register("proposals", ProposalViewSet, "proposal")
router.register("concurrences", ConcurrenceViewSet, "concurrence")
router.register("removal-tasks", RemovalTaskViewSet, "removal-task")
router.register("inbox", InboxViewSet, "inbox")
# A router takes each name once, and these routes are a proposal's too.
decisions = SimpleRouter()
decisions.register("proposals", DecisionViewSet, "proposal")
inspections = SimpleRouter()
inspections.register("proposals", InspectionViewSet, "proposal")
api: list[URLPattern | URLResolver] = [*router.urls, *decisions.urls, *inspections.urls]
