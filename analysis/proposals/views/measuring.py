"""A coordinator's page for the surveyed and measured figures of a proposal."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from analysis.proposals.ground import Ground
from analysis.proposals.measurements import add_measurement, drop_measurement
from analysis.proposals.snapshots import placements, still_holds
from analysis.proposals.views.common import find_proposal, whole_number
from sites.base.forms import show_error
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import require_coordinator, signed_in
from sites.stations.rows import from_row


class MeasurementForm(forms.Form):
    """It only carries text: the checking is `add_measurement`'s."""

    field_order = ["antenna", "other_antenna"]
    distance_ft = forms.CharField(
        label="Surveyed distance (ft)", required=False, help_text="It takes the place of the distance from the map."
    )
    isolation_db = forms.CharField(
        label="Measured isolation (dB)",
        required=False,
        help_text="From antenna to antenna, without cables and filters. It takes the place of the formula.",
    )
    note = forms.CharField(label="Who measured it, and when", required=False)

    def __init__(self, data: QueryDict | None, proposed: list[str], others: list[str]) -> None:
        super().__init__(data)
        self.fields["antenna"] = forms.ChoiceField(
            label="Proposed antenna", choices=[(name, name) for name in proposed]
        )
        choices = [("", "Choose one"), *((name, name) for name in others)]
        self.fields["other_antenna"] = forms.ChoiceField(label="Other antenna", choices=choices)
        self.order_fields(self.field_order)


@require_http_methods(["GET", "HEAD", "POST"])
def measurements_page(request: HttpRequest, pk: int) -> HttpResponse:
    proposal, actor = find_proposal(request, pk), signed_in(request)
    require_coordinator(actor, proposal.airport_id)
    records = [from_row(row) for row in proposal.revision.stations] if proposal.revision else []
    places = placements(Ground(proposal.airport), records)
    is_entry = request.method == "POST" and "drop" not in request.POST
    proposed = sorted({record.antenna for record in records})
    form = MeasurementForm(request.POST if is_entry else None, proposed, sorted(places, key=str.casefold))
    try:
        if "drop" in request.POST:
            drop_measurement(
                get_object_or_404(proposal.measurements, pk=whole_number(request.POST["drop"])), actor=actor
            )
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
