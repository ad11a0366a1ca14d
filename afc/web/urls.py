from django.urls import URLPattern, URLResolver, path

from afc.web import health

pages: list[URLPattern | URLResolver] = [
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
]
api: list[URLPattern | URLResolver] = []
