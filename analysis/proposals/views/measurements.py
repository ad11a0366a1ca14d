"""A coordinator's page for the surveyed and measured figures of a proposal."""

from collections.abc import Collection, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_http_methods

from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import NEW_SPOT, placements, still_holds
from analysis.proposals.forms import MeasurementForm
from analysis.proposals.models import Measurement, Proposal
from analysis.proposals.services.measurements import INPUTS, add_measurement, channels_on, drop_measurement
from analysis.proposals.views.common import find_proposal, whole_number
from analysis.studies.measuring import advice_of, formula_sweep
from sites.base.forms import input_texts, show_error
from sites.base.versions import StateError
from sites.equipment.plots import SweepPlot, sweep_plot
from sites.errors import InputError
from sites.people.access import require_coordinator, signed_in
from sites.stations.fields import StationData
from sites.stations.rows import from_row
from sites.stations.services.pairs import measurement_url


@require_http_methods(["GET", "HEAD", "POST"])
def measurements_page(request: HttpRequest, pk: int) -> HttpResponse:
    """With ?antenna_a= and ?antenna_b=, the form starts with those two and what is on file for them."""
    proposal, actor = find_proposal(request, pk), signed_in(request)
    require_coordinator(actor, proposal.airport_id)
    records = [from_row(row) for row in proposal.revision.stations] if proposal.revision else []
    inventory = Inventory(proposal.airport)
    places = placements(inventory, records)
    figures = [(figure, still_holds(figure, places)) for figure in proposal.measurements.all()]
    is_entry = request.method == "POST" and "drop" not in request.POST
    proposed = sorted({record.antenna for record in records})
    form = MeasurementForm(
        request.POST if is_entry else None,
        proposed,
        sorted(places, key=str.casefold),
        files=request.FILES if is_entry else None,
        initial=_first_values(request, proposed, [figure for figure, holds in figures if holds]),
    )
    try:
        if "drop" in request.POST:
            dropped = get_object_or_404(proposal.measurements, pk=whole_number(request.POST["drop"]))
            drop_measurement(dropped, actor=actor)
            return redirect("proposal-measurements", pk)
        if form.is_valid():
            saved = add_measurement(proposal, form.cleaned_data, actor=actor)
            messages.success(request, "The figure is saved, and the proposal is studied again with it.")
            return redirect("proposal-measurements", pk) if saved.isolation_sweep else redirect(proposal)
    except (InputError, StateError) as error:
        if is_entry:
            show_error(form, error)
        else:
            messages.error(request, str(error))

    def url_of(*names: str) -> str:
        a, b = (name.removesuffix(NEW_SPOT) for name in names)
        if a == b or not {a, b} <= places.keys():
            return ""
        if {a, b}.isdisjoint(proposed):
            return measurement_url(proposal.airport, a, b)
        return f"{reverse('proposal-measurements', args=[pk])}?{urlencode({'antenna_a': a, 'antenna_b': b})}#entry"

    rows = [
        (one, holds, url_of(one.antenna, one.other_antenna), _plot(proposal, one, holds, inventory, records))
        for one, holds in figures
    ]
    to_measure = advice_of(proposal.study if proposal.is_waiting else None, url_of)
    context = {"proposal": proposal, "form": form, "figures": rows, "to_measure": to_measure}
    return render(request, "proposals/measurements.html", context)


def _first_values(request: HttpRequest, proposed: Collection[str], holding: Sequence[Measurement]) -> dict[str, Any]:
    names = [request.GET.get(end, "").removesuffix(NEW_SPOT) for end in ("antenna_a", "antenna_b")]
    for figure in holding:
        if {figure.antenna, figure.other_antenna} == set(names):
            return input_texts(INPUTS, vars(figure))
    own, other = sorted(names, key=lambda name: name not in proposed)
    return {"antenna": own, "other_antenna": other}


def _plot(
    proposal: Proposal, figure: Measurement, holds: bool, inventory: Inventory, records: Sequence[StationData]
) -> SweepPlot | None:
    if not figure.isolation_sweep:
        return None
    names = figure.antenna, figure.other_antenna
    channels = channels_on(names, inventory, records)
    if not holds or proposal.study is None:
        return sweep_plot(figure.isolation_sweep, channels)
    snapshot = proposal.study.snapshot
    studied = {station.antenna.name for station in snapshot.stations}
    a, b = (name + NEW_SPOT if name + NEW_SPOT in studied else name for name in names)
    return sweep_plot(figure.isolation_sweep, channels, formula_sweep(snapshot, a, b))
