"""The routes of the OpenAPI schema and its page."""

from django.urls import URLPattern, URLResolver, path
from django.views.generic import TemplateView
from drf_spectacular.renderers import (
    OpenApiJsonRenderer,
    OpenApiJsonRenderer2,
    OpenApiYamlRenderer,
    OpenApiYamlRenderer2,
)
from drf_spectacular.views import SpectacularAPIView

schema = SpectacularAPIView.as_view(
    renderer_classes=[OpenApiJsonRenderer2, OpenApiJsonRenderer, OpenApiYamlRenderer, OpenApiYamlRenderer2]
)
docs = TemplateView.as_view(template_name="api/docs.html")

pages: list[URLPattern | URLResolver] = [path("api/v1/docs/", docs, name="api-docs")]
api: list[URLPattern | URLResolver] = [path("schema/", schema, name="schema")]
