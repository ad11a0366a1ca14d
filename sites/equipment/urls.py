from django.urls import URLPattern, URLResolver, path, register_converter
from django.urls.converters import StringConverter
from rest_framework.routers import SimpleRouter

from sites.equipment.api import CableTypeViewSet, FilterTypeViewSet, RadioTypeViewSet
from sites.equipment.views import catalogue, equipment_delete, equipment_edit, equipment_new, equipment_type

router = SimpleRouter()
router.register("radio-types", RadioTypeViewSet, "radio-type")
router.register("filter-types", FilterTypeViewSet, "filter-type")
router.register("cable-types", CableTypeViewSet, "cable-type")


class NounConverter(StringConverter):
    regex = "radio|filter|cable"


register_converter(NounConverter, "equipment")

pages: list[URLPattern | URLResolver] = [
    path("equipment/", catalogue, name="equipment"),
    path("equipment/<equipment:noun>s/new/", equipment_new, name="equipment-new"),
    path("equipment/<equipment:noun>s/<int:pk>/", equipment_type, name="equipment-type"),
    path("equipment/<equipment:noun>s/<int:pk>/edit/", equipment_edit, name="equipment-edit"),
    path("equipment/<equipment:noun>s/<int:pk>/delete/", equipment_delete, name="equipment-delete"),
]
api: list[URLPattern | URLResolver] = router.urls
