from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.channels.api import ChannelViewSet
from analysis.channels.views import channel_page

pages = [path("channels/<str:name>/", channel_page, name="channel")]
router = SimpleRouter()
router.register("channels", ChannelViewSet, basename="channel")
api = router.urls
