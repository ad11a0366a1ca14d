"""The form on which one station's work is stated as it was really built."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from analysis.proposals.access import require_party
from analysis.proposals.contents.as_built import (
    EQUIPMENT_COLUMNS,
    built_fitting,
    built_row_today,
    columns_to_state,
    open_work,
)
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.models import Proposal, Reservation
from analysis.proposals.services.as_built import state_as_built
from analysis.proposals.views.common import find_proposal, whole_number
from sites.base.forms import form_view, show_error
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import signed_in
from sites.stations.forms import form_field
from sites.stations.rows import from_row, to_cells, to_row


@form_view
def as_built_page(request: HttpRequest, pk: int, station_id: int) -> HttpResponse:
    proposal = find_proposal(request, pk)
    require_party(request.user, proposal)
    if proposal.state != Proposal.State.APPROVED:
        messages.warning(request, "Work is stated as built only between its approval and its inspection.")
        return redirect(proposal)
    inventory = Inventory(proposal.airport)
    work = [(name, one) for name, one in open_work(proposal, inventory).items() if one.station_id == station_id]
    if not work or not columns_to_state(work[0][1]):
        raise Http404
    name, reservation = work[0]
    form = _form(request, inventory, name, reservation)
    back_url = f"{reverse('proposal-inspection', args=[pk])}?sheet={whole_number(request.GET.get('sheet')) or 1}"
    if form.is_valid():
        typed = None if "as_approved" in request.POST else _changes(form)
        try:
            state_as_built(
                proposal, name, typed, actor=signed_in(request), seen=whole_number(request.POST.get("version"))
            )
            return redirect(back_url)
        except (InputError, StateError) as error:
            show_error(form, error)
            proposal = find_proposal(request, pk)
    context = {
        "proposal": proposal,
        "airport": proposal.airport,
        "name": name,
        "reservation": reservation,
        "form": form,
        "equipment": [form[column] for column in EQUIPMENT_COLUMNS if column in form.fields],
        "has_roofs": proposal.airport.roofs.exists(),
        "back_url": back_url,
    }
    return render(request, "proposals/inspection/as_built_form.html", context)


def _form(request: HttpRequest, inventory: Inventory, name: str, reservation: Reservation) -> forms.Form:
    is_fitting = reservation.action == Reservation.Action.FIT
    if is_fitting:  # the applicant may see the work on a neighbour's station, and nothing else of it
        cells = built_fitting(reservation)
    else:
        cells = to_cells(from_row(built_row_today(reservation, to_row(inventory.records[name]))))
    form = forms.Form(request.POST if request.method == "POST" else None, initial=cells)
    form.fields.update({column: form_field(column, inventory.catalogue) for column in columns_to_state(reservation)})
    for column, field in form.fields.items():
        field.help_text = field.help_text if column in ("height_ft", "above_roof_ft", "radio_model") else ""
    if is_fitting:
        form.fields["filters"].label, form.fields["radio"].label = "Filters that were added", "New radio"
        radios = [("", "None: it kept its radio"), *((radio, radio) for radio in inventory.catalogue.radios)]
        form.fields["radio"].widget = forms.Select(choices=radios)
    return form


def _changes(form: forms.Form) -> dict[str, str]:
    """Only what was typed over, since a figure is shown with fewer decimals than are stored."""
    sent = [
        name for name, field in form.fields.items() if not field.widget.value_omitted_from_data(form.data, {}, name)
    ]
    return {name: form.cleaned_data[name] for name in sent if form.cleaned_data[name] != form.initial[name]}
