from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.upkeep.api import StudyRoundViewSet
from analysis.upkeep.views import operations

router = SimpleRouter()
router.register("study-rounds", StudyRoundViewSet, "study-round")

pages = [path("operations/", operations, name="operations")]
api = router.urls
