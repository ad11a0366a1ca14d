from django.urls import URLPattern, URLResolver, re_path

from sites.exporting import views
from sites.exporting.services import CONTENT_TYPES

EXPORT = rf"^airports/(?P<code>[A-Za-z0-9_-]+)/export\.(?P<kind>{'|'.join(CONTENT_TYPES)})$"
TEMPLATE = rf"^station-template\.(?P<kind>{'|'.join(views.TABLE_KINDS)})$"

pages: list[URLPattern | URLResolver] = [
    re_path(EXPORT, views.inventory, name="airport-export"),
    re_path(TEMPLATE, views.template, name="station-template"),
]
api: list[URLPattern | URLResolver] = [
    re_path(
        EXPORT,
        views.DownloadViewSet.as_view({"get": "inventory"}, query_parameters=("unlocated",)),
        name="airport-export",
    ),
    re_path(TEMPLATE, views.DownloadViewSet.as_view({"get": "template"}), name="station-template"),
]
