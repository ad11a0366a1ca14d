from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.baseline import views
from analysis.baseline.api import AcceptanceViewSet, AirportConflictViewSet

pages = [path("airports/<slug:code>/accepted/", views.accepted_page, name="airport-accepted")]
router = SimpleRouter()
router.register("acceptances", AcceptanceViewSet, basename="acceptance")
api = [
    *router.urls,
    path("airports/<slug:code>/conflicts/", AirportConflictViewSet.as_view({"get": "retrieve"}), name="conflicts"),
    path(
        "airports/<slug:code>/conflicts/withdraw/",
        AirportConflictViewSet.as_view({"post": "withdraw"}),
        name="conflicts-withdraw",
    ),
]
