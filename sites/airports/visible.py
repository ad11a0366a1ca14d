"""The airport that an address names."""

from django.http import Http404

from sites.airports.models import Airport
from sites.people.access import Viewer, access_of, require


def visible_airport(user: Viewer, code: str) -> Airport:
    airport = Airport.objects.visible_to(user).with_code(code)
    if airport is None:
        raise Http404
    return airport


def overseen_airport(user: Viewer, code: str) -> Airport:
    airport = visible_airport(user, code)
    require(access_of(user).oversees(airport.pk), "Only this airport's coordinators and readers may see that.")
    return airport
