"""The tiles under every map: the short list, the administrator's choice, and the policy that lets a page load them."""

from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase

from sites.audit.log import log
from sites.errors import FieldErrors
from sites.people.access import access_of, require
from sites.roofs.maps.models import MapBackground
from sites.roofs.models import OSM_CREDIT

OSM_COPYRIGHT_URL = "https://www.openstreetmap.org/copyright"
_ORIGIN_KEY = "afc.tile_origin"
View = Callable[[HttpRequest], HttpResponseBase]


class Background(NamedTuple):
    """A source of tiles. Past `max_zoom` a map enlarges the last tiles that there are."""

    title: str
    note: str
    url: str = ""
    max_zoom: int = 19
    credit: str = ""
    credit_url: str = ""
    referrer_policy: str = "origin"


LISTED = {
    "none": Background("None", "Pages load nothing from the internet."),
    "usgs": Background(
        "USGS imagery",
        "Aerial pictures of the United States, in the public domain. They blur at the scale of one roof.",
        "https://basemap.nationalmap.gov/arcgis/rest/services/USGSImageryOnly/MapServer/tile/{z}/{y}/{x}",
        max_zoom=16,
        credit="Imagery: USGS, The National Map",
        referrer_policy="no-referrer",
    ),
    "openstreetmap": Background(
        "OpenStreetMap",
        "A street map of the world, for light use under its tile usage policy. It is told this site's address.",
        "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
        credit=OSM_CREDIT,
        credit_url=OSM_COPYRIGHT_URL,
    ),
}


def backgrounds() -> dict[str, Background]:
    """What may be chosen: the list, and the install's own tile server if it has one."""
    own = Background("Your own tile server", "As set in AFC_TILE_URL.", settings.AFC_TILE_URL)
    return LISTED | ({"own": own._replace(credit=settings.AFC_TILE_CREDIT)} if own.url else {})


def current_choice() -> str:
    """The key of the background in use. Until one is chosen, that is AFC_TILE_URL's, or else none."""
    stored = MapBackground.objects.values_list("choice", flat=True).first() or "own"
    return stored if stored in backgrounds() else "none"


def require_administrator(actor: User) -> None:
    require(access_of(actor).is_administrator, "Only an administrator may choose the map background.")


@transaction.atomic
def choose_background(choice: object, *, actor: User) -> None:
    """Put this background under every map of the install."""
    require_administrator(actor)
    if not isinstance(choice, str) or choice not in backgrounds():
        raise FieldErrors({"background": f"Choose one of: {', '.join(backgrounds())}."})
    before = current_choice()
    row, _ = MapBackground.objects.update_or_create(pk=1, defaults={"choice": choice})
    if choice != before:
        log(actor, "map_background.changed", row, before={"background": before}, after={"background": choice})


def background_for(request: HttpRequest) -> Background:
    """The background in use, which the page that answers this request is then allowed to load."""
    choice = current_choice()
    if choice in LISTED and LISTED[choice].url:  # the settings allow the install's own server
        request.META[_ORIGIN_KEY] = "://".join(urlsplit(LISTED[choice].url)[:2])
    return backgrounds()[choice]


def allow_tiles(get_response: View) -> View:
    """Middleware that adds the tiles' host to the Content Security Policy of a page with a map."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if origin := request.META.get(_ORIGIN_KEY):
            vars(response)["_csp_update"] = {"img-src": [origin]}  # as django-csp's own decorator does
        return response

    return middleware
