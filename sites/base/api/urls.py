from django.urls import URLPattern, URLResolver, path
from django.views.generic import TemplateView
from drf_spectacular import renderers
from drf_spectacular.views import SpectacularAPIView

JSON = [renderers.OpenApiJsonRenderer2, renderers.OpenApiJsonRenderer]
YAML = [renderers.OpenApiYamlRenderer, renderers.OpenApiYamlRenderer2]
schema = SpectacularAPIView.as_view(renderer_classes=[*JSON, *YAML])
docs = TemplateView.as_view(template_name="api/docs.html")

pages: list[URLPattern | URLResolver] = [path("api/v1/docs/", docs, name="api-docs")]
api: list[URLPattern | URLResolver] = [path("schema/", schema, name="schema")]
