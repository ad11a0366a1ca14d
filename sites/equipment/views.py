from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_safe

from sites.base.forms import EditForm, Group, edit_page, form_view, input_fields, input_texts, shown_facts
from sites.base.inputs import NEEDED
from sites.equipment.curves import format_offset, plot_of
from sites.equipment.inputs import KINDS, Kind
from sites.equipment.models import EquipmentType
from sites.equipment.plots import sweep_plot
from sites.equipment.services import change_equipment, create_equipment, delete_equipment, require_editor, stations_with

_OF_SOME_KINDS = ("reverse_loss_db", "min_notch_offset_hz", "unloaded_q")


def _find(request: HttpRequest, kind: Kind, pk: int) -> EquipmentType:
    equipment: EquipmentType = get_object_or_404(kind.model.objects.visible_to(request.user), pk=pk)
    return equipment


@require_safe
def catalogue(request: HttpRequest) -> HttpResponse:
    lists = {f"{noun}s": kind.model.objects.visible_to(request.user) for noun, kind in KINDS.items()}
    return render(request, "equipment/catalogue.html", lists)


@require_safe
def equipment_type(request: HttpRequest, noun: str, pk: int) -> HttpResponse:
    kind = KINDS[noun]
    equipment = _find(request, kind, pk)
    entry = equipment.as_entry()
    unused = {"name", "source", *(name for name in _OF_SOME_KINDS if not entry.get(name))}
    unused |= {"price", "currency"} if entry.get("price") is None else set()
    groups = []
    for title, inputs in kind.groups.items():
        figures = [one for one in inputs if one.kind not in ("curve", "sweep") and one.name not in unused]
        curves = [
            (one, [(format_offset(hz), db) for hz, db in points], None if one.name == "spurs_dbc" else plot_of(points))
            for one in inputs
            if one.kind == "curve" and (points := entry[one.name])
        ]
        if figures or curves:
            groups.append((title, shown_facts(figures, entry), curves))
    stations = stations_with(equipment).open_to(request.user).current()
    context = {"equipment": equipment, "noun": noun, "groups": groups, "station_count": stations.count()}
    if sweep := entry.get("loss_sweep"):
        context["plot"] = sweep_plot(
            sweep, [(one.name, hz) for one in stations.order_by("name") for hz, _ in one.channels]
        )
    return render(request, "equipment/type.html", context)


@form_view
def equipment_new(request: HttpRequest, noun: str) -> HttpResponse:
    """With ?like=, it starts from another type's figures."""
    require_editor(request.user)
    kind, like = KINDS[noun], request.GET.get("like", "")
    entry = {one.name: one.blank for one in kind.inputs if one.blank is not NEEDED}
    if like.isascii() and like.isdigit() and len(like) < 19:
        entry = _find(request, kind, int(like)).as_entry() | {"name": "", "source": "", "is_default": False}
    form = _form(request, kind, entry)

    def save() -> HttpResponse:
        equipment = create_equipment(kind, form.changes, **form.by_whom)
        messages.success(request, f"{equipment} is in the catalogue.")
        return redirect("equipment-type", noun, equipment.pk)

    return form.attempt(save) or _edit_page(request, form, kind, f"Add a {noun} type", reverse("equipment"))


@form_view
def equipment_edit(request: HttpRequest, noun: str, pk: int) -> HttpResponse:
    kind, back_url = KINDS[noun], reverse("equipment-type", args=[noun, pk])
    equipment = _find(request, kind, pk)
    require_editor(request.user)
    form, title = _form(request, kind, equipment.as_entry(), equipment), f"Edit {equipment}"

    def save() -> HttpResponse:
        count = change_equipment(equipment, form.changes, **form.by_whom)
        messages.success(
            request, f"Saved. {count:,} airport{pluralize(count)} will be studied again." if count else "Saved."
        )
        return redirect(back_url)

    return form.attempt(save) or _edit_page(request, form, kind, title, back_url)


@form_view
def equipment_delete(request: HttpRequest, noun: str, pk: int) -> HttpResponse:
    equipment = _find(request, KINDS[noun], pk)
    require_editor(request.user)
    form = EditForm(request, {}, {}, equipment)

    def save() -> HttpResponse:
        delete_equipment(equipment, **form.by_whom)
        messages.success(request, f"{equipment} was deleted.")
        return redirect("equipment")

    return form.attempt(save) or edit_page(
        request,
        form,
        title=f"Delete {equipment}",
        intro="Only a type that no station or open proposal names can go. Stored studies keep their copy of it.",
        button="Delete it",
        button_class="danger",
        back_url=reverse("equipment-type", args=[noun, pk]),
    )


def _form(request: HttpRequest, kind: Kind, entry: dict[str, Any], subject: EquipmentType | None = None) -> EditForm:
    fields = input_fields(kind.inputs) | {"assumed": forms.Field(required=False, widget=forms.CheckboxSelectMultiple)}
    assumed = [name for name in kind.assumable if name in entry["assumed"]]
    return EditForm(request, fields, input_texts(kind.inputs, entry) | {"assumed": assumed}, subject)


def _edit_page(request: HttpRequest, form: EditForm, kind: Kind, title: str, back_url: str) -> HttpResponse:
    return edit_page(
        request,
        form,
        [Group(name, [one.name for one in inputs]) for name, inputs in kind.groups.items()],
        "equipment/edit.html",
        title=title,
        intro="The catalogue serves every airport. Tick “Assumed” where a figure comes from no standard or data sheet: "
        "reports say where a result rests on one.",
        back_url=back_url,
        assumable=kind.assumable,
        wide=["source"],
    )
