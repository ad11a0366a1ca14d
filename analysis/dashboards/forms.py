"""The explorer's filters, which the table and the export read from the query string."""

from typing import Any

from django import forms
from django.db.models import F
from django.http import QueryDict

from analysis.proposals.assessment.acceptances import standing_reasons
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.study.findings import protected_name
from analysis.studies.models import FindingQuerySet, Study
from analysis.studies.results.filters import ChannelField, FindingFilter
from sites.base.filters import natural_order

SORTS = {
    "rank": "rank",
    "victim": "victim",
    "source": "source_1",
    "mechanism": "mechanism",
    "frequency": "frequency_hz",
    "level": "level_dbm",
    "shortfall": "shortfall_db",
    "responsible": "responsible",
}
_SHOW = {
    "": "All findings",
    "conflicts": "Conflicts",
    "open": "Conflicts not accepted",
    "accepted": "Accepted",
    "new": "New or worse",
    "atc": "Conflicts at ATC receivers",
    "warnings": "Warnings",
    "protected": "On protected frequencies",
    "unrated": "With no level",
}
_PARTS = {"": "station", "causes": "source", "suffers": "victim"}


class ExplorerForm(forms.Form):
    """Narrows and sorts a study's findings."""

    show = forms.ChoiceField(choices=list(_SHOW.items()), required=False)
    mechanism = forms.ChoiceField(choices=[("", "Any"), *MECHANISM_LABELS.items()], required=False)
    station = forms.ChoiceField(required=False, error_messages={"invalid_choice": "%(value)s is not in this study."})
    part = forms.ChoiceField(
        label="Causes or suffers",
        choices=[("", "Either"), ("causes", "Causes"), ("suffers", "Suffers")],
        required=False,
    )
    licensee = forms.ChoiceField(label="Owner", required=False)
    responsible = forms.ChoiceField(label="Who pays", required=False)
    frequency_mhz = ChannelField(label="On MHz", required=False)
    sort = forms.ChoiceField(
        choices=[(sign + name, name) for name in SORTS for sign in ("", "-")], required=False, widget=forms.HiddenInput
    )

    def __init__(self, query: QueryDict, study: Study) -> None:
        super().__init__(query)
        self._study = study
        snapshot = study.snapshot
        self._protected = [protected_name(hz) for hz in snapshot.criteria.protected_hz]
        licensees = sorted({station.licensee for station in snapshot.stations} - {""}, key=natural_order)
        stations = sorted((station.name for station in snapshot.stations), key=natural_order) + self._protected
        for field, names in (("station", stations), ("licensee", licensees), ("responsible", licensees)):
            choices: Any = self.fields[field]
            choices.choices = [("", "Any"), *((name, name) for name in names)]

    @property
    def is_narrowed(self) -> bool:
        return any(self[name].value() for name in self.fields if name not in ("sort", "part"))

    def findings(self) -> FindingQuerySet:
        """None where a choice is not valid: a filter that was dropped in silence would mislead."""
        findings: FindingQuerySet = self._study.findings.all()
        if not self.is_valid():
            return findings.none()
        chosen = self.cleaned_data
        filters = {name: self.data.get(name) for name in ("mechanism", "licensee", "responsible", "frequency_mhz")}
        filters[_PARTS[chosen["part"]]] = chosen["station"]
        matching: FindingQuerySet = FindingFilter(filters, self._shown(findings, chosen["show"]), study=self._study).qs
        sort = chosen["sort"] or "rank"
        column = F(SORTS[sort.removeprefix("-")])
        return matching.order_by((column.desc if sort.startswith("-") else column.asc)(nulls_last=True), "rank")

    def _shown(self, findings: FindingQuerySet, show: str) -> FindingQuerySet:
        if show in ("open", "accepted"):
            keys = list(standing_reasons(self._study))
            return findings.filter(key__in=keys) if show == "accepted" else findings.conflicts().exclude(key__in=keys)
        return {
            "conflicts": findings.conflicts(),
            "new": findings.exclude(change=""),
            "atc": findings.conflicts().filter(victim__in=atc_receivers(self._study.snapshot)),
            "warnings": findings.filter(severity="warning"),
            "protected": findings.filter(victim__in=self._protected),
            "unrated": findings.filter(level_dbm=None),
        }.get(show, findings)


def atc_receivers(snapshot: Snapshot) -> list[str]:
    return [station.name for station in snapshot.stations if station.service == "atc" and station.receives]
