from django.urls import path
from rest_framework.routers import SimpleRouter

from analysis.attachments import views
from analysis.attachments.api import AttachmentViewSet

pages = [
    path("attachments/<int:pk>/", views.content, name="attachment"),
    path("attachments/<int:pk>/thumbnail/", views.thumbnail, name="attachment-thumbnail"),
    path("attachments/<int:pk>/remove/", views.remove, name="attachment-remove"),
    path("attachments/of/<slug:subject_type>/<int:pk>/", views.attachments_page, name="attachments"),
]
router = SimpleRouter()
router.register("attachments", AttachmentViewSet, basename="attachment")
api = router.urls
