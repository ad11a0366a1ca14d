"""The page on which a coordinator puts unplaced and rough stations on the map, one after another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from analysis.proposals.models import WAITING, Proposal
from analysis.studies.display.site_map import site_map_data
from analysis.studies.display.wording import doubt_words
from analysis.studies.results.storage import load_outline
from analysis.studies.services import latest_study
from sites.airports.services import visible_airport
from sites.base.filters import natural_order
from sites.base.forms import form_view, show_error, version_field
from sites.base.values import format_number
from sites.base.versions import LostUpdate, StateError
from sites.errors import FieldErrors, InputError
from sites.models import Airport, Antenna, Transmitter
from sites.people.access import require_coordinator, signed_in
from sites.stations.fields import HEIGHT_COLUMNS, POSITION_COLUMNS
from sites.stations.places import Places, Site
from sites.stations.services.antennas import place_antenna, take_back_placing

UNDO_DEPTH = 20
_POWER = "power_"


@dataclass(frozen=True)
class Waiting:
    """An antenna in the queue, with every radio on it."""

    antenna: Antenna
    stations: Sequence[Transmitter]
    site: Site | None  # None if it has no position at all
    rank: int | None  # its place among those that studies name

    @property
    def title(self) -> str:
        return ", ".join(station.name for station in self.stations)

    @property
    def doubt(self) -> str:
        return doubt_words(self.site) if self.site else ""

    @property
    def lacks_only_height(self) -> bool:
        return self.site is not None and not self.site.doubt_ft

    @property
    def url(self) -> str:
        return f"{reverse('placing', args=[self.antenna.airport.code])}?station={self.stations[0].pk}"


def placing_queue(places: Places) -> list[Waiting]:
    """Those that may hide a conflict come first, then the unplaced, then the other rough ones."""
    airport, queue = places.airport, []
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(_named_by_studies(airport)))}
    radios = Prefetch("transmitters", Transmitter.objects.current().select_related("licensee").order_by("name"))
    for antenna in airport.antennas.in_use().prefetch_related(radios):
        site = places.listed_site(antenna) or (places.site_of(antenna) if antenna.needs_roofs else None)
        if not antenna.located or (site and site.rough):
            stations = list(antenna.transmitters.all())
            rank = min((ranks[one.name] for one in stations if one.name in ranks), default=None)
            queue.append(Waiting(antenna, stations, site, rank))
    return sorted(queue, key=lambda one: (one.rank is None, one.rank, bool(one.site), natural_order(one.title)))


def _named_by_studies(airport: Airport) -> list[str]:
    waiting = Proposal.objects.filter(airport=airport, state__in=WAITING).select_related("study").order_by("pk")
    studies = [*(proposal.study for proposal in waiting), latest_study(airport)]
    return [name for study in studies if study and study.is_done for name in load_outline(study).to_locate]


class PlacingForm(forms.Form):
    """It only carries text: `place_antenna` checks it."""

    latitude = forms.CharField(required=False)
    longitude = forms.CharField(required=False)
    height = forms.CharField(required=False, label="Antenna height (ft)", help_text="Metres work too: 3 m.")
    counted_from = forms.ChoiceField(
        label="Counted from",
        choices=[("above_roof_ft", "The roof"), ("height_ft", "The ground")],
        widget=forms.RadioSelect,
    )
    version = version_field()

    def __init__(self, data: Any, current: Waiting, places: Places) -> None:
        antenna, roof = current.antenna, current.site.roof if current.site else None
        roofs = [roof] if current.site else places.layout.roofs
        by_roof = antenna.height_ft is None and any(
            one and one.height_ft and not one.height_is_estimate for one in roofs
        )
        counted_from = "above_roof_ft" if by_roof else "height_ft"
        # Only what was stated is filled in, so that saving never turns an assumed figure into a stated one.
        position = places.stated_position(antenna) or (None, None)
        stated = {"latitude": position[0], "longitude": position[1], "height": getattr(antenna, counted_from)}
        initial = {name: format_number(value) for name, value in stated.items() if value is not None}
        super().__init__(data, initial=initial | {"counted_from": counted_from, "version": antenna.version})
        for station in current.stations:
            if station.power_w is None and station.role != "receiver":
                self.fields[f"{_POWER}{station.pk}"] = forms.CharField(required=False, label=f"Power of {station} (W)")
        for field in self.fields.values():
            field.widget.attrs["autocomplete"] = "off"

    @property
    def powers(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(_POWER)]

    def refuse(self, error: Exception) -> None:
        if isinstance(error, FieldErrors):
            error = FieldErrors({"height" if key in HEIGHT_COLUMNS else key: why for key, why in error.errors.items()})
        show_error(self, error)


@form_view
def placing_page(request: HttpRequest, code: str) -> HttpResponse:
    """`?station=` chooses one from the queue. A POST saves it, or with `undo` takes back the last that was saved."""
    airport = visible_airport(request.user, code)
    require_coordinator(request.user, airport.pk)
    if "undo" in request.POST:
        return _undo(request, airport)
    places, asked = Places(airport), request.GET.get("station")
    queue = placing_queue(places)
    chosen = next((one for one in queue if any(str(station.pk) == asked for station in one.stations)), None)
    if chosen is None and (asked or request.method == "POST"):
        unsaved = " Nothing was saved." if request.method == "POST" else ""
        messages.warning(request, f"That station is not waiting for a position.{unsaved}")
        return redirect("placing", airport.code)
    done = request.session.get(_undo_key(airport), [])
    context: dict[str, Any] = {"airport": airport, "queue": queue, "last": done[-1]["title"] if done else ""}
    if queue:
        current = chosen or queue[0]
        following = queue[(queue.index(current) + 1) % len(queue)] if len(queue) > 1 else None
        form = PlacingForm(request.POST if request.method == "POST" else None, current, places)
        if form.is_valid() and _save(request, form, current):
            return redirect(following.url if following else reverse("placing", args=[airport.code]))
        context |= {"current": current, "following": following, "form": form, **_map(request, places, current)}
    return render(request, "dashboards/placing.html", context)


def _map(request: HttpRequest, places: Places, current: Waiting) -> dict[str, Any]:
    """The other antennas, and in place of this one the circle that it is thought to be in."""
    data, site = site_map_data(request.user, places.airport), current.site
    data["antennas"] = [one for one in data["antennas"] if one["name"] != current.antenna.name]
    doubt = site and {"east_ft": site.east_ft, "north_ft": site.north_ft, "doubt_ft": site.doubt_ft}
    return {"map_data": data, "doubt": doubt}


def _save(request: HttpRequest, form: PlacingForm, current: Waiting) -> bool:
    typed, antenna = form.cleaned_data, current.antenna
    changes = dict.fromkeys((*POSITION_COLUMNS, *HEIGHT_COLUMNS))
    changes |= {"latitude": typed["latitude"], "longitude": typed["longitude"], typed["counted_from"]: typed["height"]}
    powers = {field.name: typed[field.name] for field in form.powers}
    try:
        placed = place_antenna(antenna, changes, powers, actor=signed_in(request), seen=typed["version"])
    except LostUpdate:
        form.data = form.data.copy()  # type: ignore[attr-defined]
        form.data["version"] = antenna.version
        form.add_error(None, "Someone else changed this antenna after you opened it. Check it, then save again.")
        return False
    except (InputError, StateError) as error:
        form.refuse(error)
        return False
    key = _undo_key(antenna.airport)
    step = {"antenna": antenna.pk, "title": current.title, "before": placed.before}
    request.session[key] = [*request.session.get(key, []), step][-UNDO_DEPTH:]
    messages.success(request, f"Placed: {current.title}.")
    for note in placed.notes:
        messages.warning(request, note)
    return True


def _undo(request: HttpRequest, airport: Airport) -> HttpResponse:
    url, done = reverse("placing", args=[airport.code]), request.session.get(_undo_key(airport), [])
    request.session[_undo_key(airport)] = done[:-1]
    antenna = airport.antennas.in_use().filter(pk=done[-1]["antenna"]).first() if done else None
    if antenna is None:
        messages.warning(request, "There is nothing to undo.")
        return redirect(url)
    try:
        take_back_placing(antenna, done[-1]["before"], actor=signed_in(request))
    except (InputError, StateError) as error:
        messages.warning(request, f"It was not undone. {error}")
        return redirect(url)
    messages.success(request, f"Undone: {done[-1]['title']}.")
    return redirect(f"{url}?station={antenna.transmitters.current().values_list('pk', flat=True)[0]}")


def _undo_key(airport: Airport) -> str:
    return f"placed at {airport.pk}"
