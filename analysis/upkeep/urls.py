from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from analysis.upkeep.api import StudyRoundViewSet
from analysis.upkeep.views import operations

router = SimpleRouter()
router.register("study-rounds", StudyRoundViewSet, "study-round")

pages: list[URLPattern | URLResolver] = [path("operations/", operations, name="operations")]
api: list[URLPattern | URLResolver] = [*router.urls]
