from django.urls import URLPattern, URLResolver, path
from rest_framework.routers import SimpleRouter

from sites.licensees.api import LicenseeViewSet
from sites.licensees.views import licensee, licensee_edit, licensee_list, licensee_merge, licensee_names, licensee_new

router = SimpleRouter()
router.register("licensees", LicenseeViewSet, "licensee")

pages: list[URLPattern | URLResolver] = [
    path("licensees/", licensee_list, name="licensee-list"),
    path("licensees/new/", licensee_new, name="licensee-new"),
    path("licensees/<int:pk>/", licensee, name="licensee"),
    path("licensees/<int:pk>/edit/", licensee_edit, name="licensee-edit"),
    path("licensees/<int:pk>/names/", licensee_names, name="licensee-names"),
    path("licensees/<int:pk>/merge/", licensee_merge, name="licensee-merge"),
]
api: list[URLPattern | URLResolver] = router.urls
