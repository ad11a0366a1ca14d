"""Filters for the list of proposals, in the page and the API alike."""

import django_filters
from django import forms
from django.db.models import F, Q, QuerySet

from analysis.proposals.models import Proposal
from analysis.proposals.models.proposal import WAITING
from sites.base.filters import text_filter


class ProposalFilter(django_filters.FilterSet):  # type: ignore[misc]
    q = text_filter("Title or licensee", method="search")
    airport = text_filter("Airport", "Code", method="at_airport")
    licensee = text_filter("Licensee", field_name="licensee__name", lookup_expr="iexact", widget=forms.HiddenInput)
    state = django_filters.ChoiceFilter(
        choices=[("waiting", "Waiting for a decision"), *Proposal.State.choices], method="in_state", empty_label="Any"
    )
    verdict = django_filters.ChoiceFilter(
        method="with_verdict",
        label="Verdict",
        choices=[(name, name.capitalize()) for name in ("clear", "warnings", "conflicts")],
        empty_label="Any",
    )

    class Meta:
        model = Proposal
        fields: list[str] = []

    def search(self, proposals: QuerySet[Proposal], name: str, text: str) -> QuerySet[Proposal]:
        return proposals.filter(Q(title__icontains=text) | Q(licensee__name__icontains=text))

    def at_airport(self, proposals: QuerySet[Proposal], name: str, code: str) -> QuerySet[Proposal]:
        code = code.upper()
        return proposals.filter(Q(airport__code=code) | Q(airport__faa=code) | Q(airport__iata=code))

    def in_state(self, proposals: QuerySet[Proposal], name: str, state: str) -> QuerySet[Proposal]:
        return proposals.filter(state__in=WAITING if state == "waiting" else [state])

    def with_verdict(self, proposals: QuerySet[Proposal], name: str, verdict: str) -> QuerySet[Proposal]:
        """A waiting proposal has no verdict while its study is stale."""
        holds = ~Q(state__in=WAITING) | Q(study__inventory_version=F("airport__inventory_version"))
        return proposals.filter(holds, study__verdict=verdict)
