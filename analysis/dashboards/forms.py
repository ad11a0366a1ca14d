"""The explorer's filters, which the table and the export read from the query string."""

from typing import Any

from django import forms
from django.db.models import F, OrderBy
from django.http import QueryDict

from analysis.baseline.display import Situation
from analysis.baseline.services import open_conflicts
from analysis.baseline.standing import Conflict, standing_reasons
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.study.findings import protected_name
from analysis.studies.models import FindingQuerySet
from analysis.studies.results.filters import ChannelField, FindingFilter
from sites.base.filters import natural_order
from sites.base.prepared import fixed

SORTS = {
    "rank": "rank",
    "victim": "victim",
    "source": "source_1",
    "mechanism": "mechanism",
    "frequency": "frequency_hz",
    "level": "level_dbm",
    "excess": "excess_db",
    "time": "probability",
    "shortfall": "shortfall_db",
    "responsible": "responsible",
}
_SHOW = {
    "": "All findings",
    "conflicts": "Conflicts",
    "open": "Conflicts not accepted",
    "accepted": "Accepted",
    "returned": "Accepted, and open again",
    "new": "New or worse",
    "own": "Among one owner's stations",
    "atc": "Open at ATC receivers",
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

    def __init__(self, query: QueryDict, situation: Situation) -> None:
        super().__init__(query)
        self._situation, self._study = situation, situation.study
        snapshot = self._study.snapshot
        self._protected = [protected_name(hz) for hz in snapshot.criteria.protected_hz]
        licensees = sorted({station.licensee for station in snapshot.stations} - {""}, key=natural_order)
        stations = sorted((station.name for station in snapshot.stations), key=natural_order) + self._protected
        for field, names in (("station", stations), ("licensee", licensees), ("responsible", licensees)):
            choices: Any = self.fields[field]
            choices.choices = [("", "Any"), *((name, name) for name in names)]

    @property
    def is_narrowed(self) -> bool:
        return any(self[name].value() for name in self.fields if name not in ("sort", "part"))

    @property
    def in_words(self) -> str:
        chosen = ((field, field.value()) for field in self.visible_fields())
        return ", ".join(
            f"{field.label}: {dict(getattr(field.field, 'choices', ())).get(value, value)}"
            for field, value in chosen
            if value
        )

    def open_conflicts(self) -> list[Conflict]:
        """The open conflicts that a valid form's filters leave, past a cut too."""
        shown = {one.key for one in self._conflicts_shown() or ()}
        if self.cleaned_data["show"] in ("", "conflicts"):
            shown = {one.key for one in self._situation.standing.open}
        return [one for one in open_conflicts(self._study, **self._filters()) if one.key in shown]

    def findings(self) -> FindingQuerySet:
        """None where a choice is not valid: a filter that was dropped in silence would mislead."""
        findings: FindingQuerySet = self._study.findings.all()
        if not self.is_valid():
            return findings.none()
        chosen = self.cleaned_data
        filters = FindingFilter(self._filters(), self._shown(findings), study=self._study, shown=False)
        matching: FindingQuerySet = filters.qs
        sort = chosen["sort"] or "rank"
        return matching.order_by(_order(sort), "rank")

    def _filters(self) -> dict[str, Any]:
        filters = {name: self.data.get(name) for name in ("mechanism", "licensee", "responsible", "frequency_mhz")}
        return filters | {_PARTS[self.cleaned_data["part"]]: self.cleaned_data["station"]}

    def _shown(self, findings: FindingQuerySet) -> FindingQuerySet:
        show = self.cleaned_data["show"]
        if show == "accepted":
            return findings.filter(key__in=list(standing_reasons(self._study)))
        if (conflicts := self._conflicts_shown()) is not None:
            return findings.filter(key__in=[one.key for one in conflicts if one.is_listed])
        return {
            "conflicts": findings.conflicts(),
            "warnings": findings.filter(severity="warning"),
            "protected": findings.filter(victim__in=self._protected),
            "unrated": findings.filter(level_dbm=None),
        }.get(show, findings)

    def _conflicts_shown(self) -> list[Conflict] | None:
        """None unless the choice is some of the open conflicts."""
        situation = self._situation
        match self.cleaned_data["show"]:
            case "open":
                return situation.standing.open
            case "returned":
                return situation.standing.returned
            case "new":
                return [one for one in situation.standing.open if one.key in situation.news]
            case "own":
                return [one for conflicts in situation.own.values() for one in conflicts]
            case "atc":
                receivers = set(atc_receivers(self._study.snapshot))
                return [one for one in situation.standing.open if one.victim in receivers]
        return None


@fixed
def _order(sort: str) -> OrderBy:
    column = F(SORTS[sort.removeprefix("-")])
    return (column.desc if sort.startswith("-") else column.asc)(nulls_last=True)


def atc_receivers(snapshot: Snapshot) -> list[str]:
    return [station.name for station in snapshot.stations if station.service == "atc" and station.receives]
