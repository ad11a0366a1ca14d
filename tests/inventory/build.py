"""What the inventory's tests share."""

import re
from html import unescape
from html.parser import HTMLParser

from sites.errors import FieldErrors
from sites.models import Airport, Event, Licensee
from sites.stations.services.inventory import save_stations, station_context
from sites.stations.validation import clean_stations


def row(name, mhz="131.000", east=500, **more):
    return {"name": name, "frequency_mhz": mhz, "power_w": 10, "east_ft": east, "north_ft": 0, "height_ft": 30} | more


def save(airport, *rows, **options):
    outcomes = clean_stations(rows, station_context(airport))
    for outcome in outcomes:
        if isinstance(outcome, FieldErrors):
            raise outcome
    return save_stations(airport, [cleaned.station for cleaned in outcomes], actor=None, **options)


def station(airport, name):
    return airport.transmitters.current().whole().get(name=name)


def inventory_version(airport):
    return Airport.objects.get(pk=airport.pk).inventory_version


def last_event(action):
    return Event.objects.filter(action=action).latest("pk")


def propose(airport, user, *rows, **contents):
    from analysis.proposals.contents import Contents
    from analysis.proposals.services.submission import submit_proposal

    licensee = Licensee.objects.get(roles__user=user)
    return submit_proposal(airport, licensee, Contents(stations=list(rows), **contents), actor=user)


def text_of(response):
    body = response.content.decode().partition("<main")[2]
    return " ".join(
        unescape(re.sub(r"</?(strong|a|span)\b[^>]*>|(<[^>]+>)", lambda tag: " " if tag[2] else "", body)).split()
    )


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open, self.option = {}, None, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name = attrs.get("name")
        if tag == "input" and attrs.get("type") == "checkbox":
            self.values.setdefault(name, []).extend([attrs["value"]] if "checked" in attrs else [])
        elif tag == "input":
            self.values[name] = attrs.get("value", "")
        elif tag in ("select", "textarea"):
            self.open = tag, name
        elif tag == "option" and self.open and ("selected" in attrs or self.open[1] not in self.values):
            self.values[self.open[1]] = attrs.get("value")
            self.option = attrs.get("value") is None

    def handle_data(self, data):
        if self.option or (self.open and self.open[0] == "textarea"):
            self.values[self.open[1]], self.option = data.removeprefix("\n").replace("\n", "\r\n"), None

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def form_of(response):
    """What a browser would send from the page's form, untouched."""
    controls = _Controls()
    controls.feed(response.content.decode().partition("<main")[2])
    return controls.values


def submit(client, path, **typed):
    return client.post(path, form_of(client.get(path)) | typed)
