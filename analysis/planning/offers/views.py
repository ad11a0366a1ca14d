"""The page of a draft that offers one of its stations a channel and a spot."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from analysis.planning.models import OfferSearch
from analysis.planning.offers.services import current_search, queue_draft_search
from analysis.proposals.contents.assumptions import as_text, has_spot, offered_in, with_offer
from analysis.proposals.contents.edits import with_row
from analysis.proposals.contents.validation import lacks_channel
from analysis.proposals.forms import BASICS
from analysis.proposals.views.common import station_page
from analysis.proposals.views.editor import Editor, with_editor
from analysis.rf.inputs import Antenna
from analysis.studies.display.site_map import site_map_data
from analysis.studies.survey.nearby import nearby_antennas
from sites.base.jobs.views import is_poll, poll
from sites.base.versions import StateError
from sites.errors import FieldErrors

DOING = "Trying the channels and the spots nearby"


@with_editor
def offer_page(editor: Editor, number: int) -> HttpResponse:
    """The search is queued at the first look, and again when the draft or the airport has changed."""
    request, proposal, index = editor.request, editor.proposal, number - 1
    if not 0 <= index < len(editor.contents.stations):
        return redirect("proposal-edit", proposal.pk)
    row = editor.contents.stations[index]
    try:
        _, checked = editor.trial(index)
    except FieldErrors as error:
        if is_poll(request):
            return HttpResponseClientRefresh()
        messages.warning(request, "AFC can offer a channel and a spot once what is marked is mended.")
        if error.errors.keys() <= set(BASICS.all_columns):
            return redirect(f"{station_page(proposal, number, BASICS.slug)}?check")
        return redirect("proposal-edit", proposal.pk)
    is_free = lacks_channel(row) or "frequency_mhz" in offered_in(row) or request.GET.get("channel") == "any"
    search = current_search(proposal, checked, keep_frequency=not is_free, actor=editor.actor)
    if is_poll(request):
        return poll(request, search, DOING) if search else HttpResponseClientRefresh()
    try:
        if request.method == "POST":
            return _act(editor, index, search)
        search = search or queue_draft_search(proposal, checked, keep_frequency=not is_free, actor=editor.actor)
    except StateError as error:
        messages.warning(request, str(error))
        return redirect("proposal-edit", proposal.pk)
    context = {"search": search, "doing": DOING, "number": number, "has_channel": not lacks_channel(row)}
    context |= {"on_offer": True, "station": checked.records[0], **_offers_context(editor, search, index)}
    context |= {"is_taken": has_spot(row) and bool(offered_in(row)), "filters": as_text(row.get("filters"))}
    context["channel"] = as_text(row.get("frequency_mhz"))
    return render(request, "planning/offer.html", editor.context() | context)


def _act(editor: Editor, index: int, search: OfferSearch | None) -> HttpResponse:
    request, go = editor.request, editor.request.POST.get("go", "")
    if go == "again" and search and search.status == search.Status.FAILED:
        search.delete()
    if go.startswith("take:"):
        offers = search.result["offers"] if search and search.result else []
        choices = {f"take:{search.pk}:{place}": offer for place, offer in enumerate(offers)} if search else {}
        if go in choices:
            row = with_offer(editor.contents.stations[index], choices[go]["changes"])
            editor.save(with_row(editor.contents, index, row))
            return redirect("proposal-edit", editor.proposal.pk)
        messages.warning(request, "The draft or the airport has changed since that offer, so it was not taken.")
    return redirect(request.get_full_path())


def _offers_context(editor: Editor, search: OfferSearch, index: int) -> dict[str, Any]:
    if search.result is None:
        return {}
    airport, offers = editor.proposal.airport, search.result["offers"]
    best = offers[0]
    spot = Antenna(name="", east_ft=best["east_ft"], north_ft=best["north_ft"], height_ft=best["height_ft"])
    return {
        "offers": offers,
        "is_alone": not editor.inventory.stations,
        "spots": [[offer["east_ft"], offer["north_ft"]] for offer in offers],
        "nearby": nearby_antennas(editor.actor, airport, spot) if best["moved"] else editor.nearby(index),
        "map_data": site_map_data(editor.actor, airport),
    }
