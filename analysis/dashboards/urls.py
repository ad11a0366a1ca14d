from django.urls import URLPattern, URLResolver, path

from analysis.dashboards import home

pages: list[URLPattern | URLResolver] = [
    path("", home.home, name="home"),
]
api: list[URLPattern | URLResolver] = []
