"""A coordinator's page for the surveyed and measured figures of a proposal."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import placements, still_holds
from analysis.proposals.forms import MeasurementForm
from analysis.proposals.services.measurements import add_measurement, drop_measurement
from analysis.proposals.views.common import find_proposal, whole_number
from sites.base.forms import show_error
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import require_coordinator, signed_in
from sites.stations.rows import from_row


@require_http_methods(["GET", "HEAD", "POST"])
def measurements_page(request: HttpRequest, pk: int) -> HttpResponse:
    proposal, actor = find_proposal(request, pk), signed_in(request)
    require_coordinator(actor, proposal.airport_id)
    records = [from_row(row) for row in proposal.revision.stations] if proposal.revision else []
    places = placements(Inventory(proposal.airport), records)
    is_entry = request.method == "POST" and "drop" not in request.POST
    proposed = sorted({record.antenna for record in records})
    form = MeasurementForm(request.POST if is_entry else None, proposed, sorted(places, key=str.casefold))
    try:
        if "drop" in request.POST:
            dropped = get_object_or_404(proposal.measurements, pk=whole_number(request.POST["drop"]))
            drop_measurement(dropped, actor=actor)
            return redirect("proposal-measurements", pk)
        if form.is_valid():
            add_measurement(proposal, form.cleaned_data, actor=actor)
            messages.success(request, "The figure is saved, and the proposal is studied again with it.")
            return redirect(proposal)
    except (InputError, StateError) as error:
        if is_entry:
            show_error(form, error)
        else:
            messages.error(request, str(error))
    figures = [(figure, still_holds(figure, places)) for figure in proposal.measurements.all()]
    return render(request, "proposals/measurements.html", {"proposal": proposal, "form": form, "figures": figures})
