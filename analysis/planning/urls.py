from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.planning import views
from analysis.planning.api import ChannelSearchViewSet, OfferSearchViewSet, SpotSearchViewSet
from analysis.planning.offers.views import offer_page
from analysis.planning.roofs import views as roof_views
from analysis.planning.roofs.api import RoofSearchViewSet

pages = [
    path("airports/<str:code>/best-channel/", views.best_channel, name="best-channel"),
    path("airports/<str:code>/best-spot/", views.best_spot, name="best-spot"),
    path("channel-searches/<int:pk>/", views.channel_search, name="channel-search"),
    path("spot-searches/<int:pk>/", views.spot_search, name="spot-search"),
    path("proposals/<int:pk>/offer/<int:number>/", offer_page, name="proposal-offer"),
    path("plan-roof/", roof_views.choose_airport, name="plan-roof-start"),
    path("airports/<str:code>/plan-roof/", roof_views.plan_roof, name="plan-roof"),
    path("roof-searches/<int:pk>/", roof_views.roof_search, name="roof-search"),
]
router = SimpleRouter()
router.register("channel-searches", ChannelSearchViewSet, basename="channel-search")
router.register("spot-searches", SpotSearchViewSet, basename="spot-search")
router.register("offer-searches", OfferSearchViewSet, basename="offer-search")
router.register("roof-searches", RoofSearchViewSet, basename="roof-search")
api = router.urls
