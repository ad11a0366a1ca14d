from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from sites.base.filters import filtered, page_of
from sites.base.forms import EditForm, edit_page, form_view, input_fields, input_texts
from sites.base.inputs import read_inputs, read_reason
from sites.errors import FieldErrors
from sites.licensees import merging, services
from sites.licensees.filters import LicenseeFilters
from sites.licensees.lookalikes import settle_names
from sites.licensees.models import Licensee
from sites.licensees.services import CONTACT, INPUTS
from sites.people.access import access_of, require, signed_in
from sites.stations.models import Transmitter


@require_safe
def licensee_list(request: HttpRequest) -> HttpResponse:
    filters = LicenseeFilters(request.GET, Licensee.objects.visible_to(request.user))
    page = page_of(request, filtered(filters))
    return render(request, "licensees/list.html", {"filters": filters, "page": page})


@require_safe
def licensee(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Licensee.with_merged.visible_to(request.user), pk=pk)
    if found.merged_into_id:
        messages.info(request, f"{found} was merged into {found.merged_into}.")
        return redirect("licensee", found.merged_into_id)
    stations = Transmitter.objects.visible_to(request.user).current().filter(licensee=found)
    airports = stations.values("airport__code", "airport__name").annotate(count=Count("pk")).order_by("airport__code")
    access = access_of(request.user)
    context = {
        "licensee": found,
        "page": page_of(request, list(airports)),  # a paginator would group them twice
        "may_edit": services.may_edit(request.user, found),
        "may_rename": services.may_rename(request.user, found),
        "may_merge": merging.may_merge(request.user, found),
        "has_history": access.is_overseer or access.speaks_for(found.pk),
    }
    return render(request, "licensees/licensee.html", context)


@form_view
def licensee_new(request: HttpRequest) -> HttpResponse:
    require(access_of(request.user).is_coordinator, "Only a coordinator may add a licensee.")
    form = EditForm(request, input_fields(INPUTS), {})
    context = {"title": "Add a licensee", "button": "Add the licensee", "back_url": reverse("licensee-list")}

    def save() -> HttpResponse:
        name = read_inputs(form.changes, INPUTS)["name"]
        alike = settle_names([name], Licensee.objects.values_list("name", flat=True), {}).doubtful.get(name)
        if alike and request.POST.get("despite_lookalike") != name:
            context.update(button="Add it all the same", lookalike=name)
            raise FieldErrors(
                {"name": f"{' and '.join(alike)} is on file. Add this only if it is another organisation."}
            )
        made = services.create_licensee(form.changes, **form.by_whom)
        messages.success(request, f"{made} was added.")
        return redirect("licensee", made.pk)

    return form.attempt(save) or edit_page(request, form, (), "licensees/edit.html", wide=["name"], **context)


@form_view
def licensee_edit(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Licensee.objects.visible_to(request.user), pk=pk)
    services.require_editor(request.user, found)
    inputs = INPUTS if services.may_rename(request.user, found) else CONTACT
    form = EditForm(request, input_fields(inputs), input_texts(inputs, services.facts_of(found)), found)
    context = {"title": f"Edit {found}", "back_url": reverse("licensee", args=[pk]), "wide": ["name"]}

    def save() -> HttpResponse:
        services.change_licensee(found, form.changes, **form.by_whom)
        messages.success(request, "Saved.")
        return redirect("licensee", pk)

    intro = "The name and contact stand on its antenna tags, and every other licensee can see them."
    return form.attempt(save) or edit_page(request, form, (), "licensees/edit.html", intro=intro, **context)


@form_view
def licensee_names(request: HttpRequest, pk: int) -> HttpResponse:
    found, user = get_object_or_404(Licensee.objects.visible_to(request.user), pk=pk), signed_in(request)
    require(services.may_rename(user, found), "Only a coordinator where it has a station may change its names.")
    form = EditForm(request, {"name": forms.Field(label="Another name", required=False)}, {})

    def save() -> HttpResponse:
        if "remove" in request.POST:
            merging.remove_other_name(found, request.POST["remove"], **form.by_whom)
        else:
            merging.add_other_name(found, form.changes.get("name"), **form.by_whom)
        messages.success(request, "Saved.")
        return redirect("licensee-names", pk)

    context = {
        "title": f"Other names of {found}",
        "intro": "Imports, forms and the API take each of these for this licensee.",
        "button": "Add the name",
        "back_url": reverse("licensee", args=[pk]),
        "licensee": found,
        "merged_names": merging.merged_names(found),
    }
    return form.attempt(save) or edit_page(request, form, (), "licensees/names.html", wide=["name"], **context)


@form_view
def licensee_merge(request: HttpRequest, pk: int) -> HttpResponse:
    """Ask which licensee is kept, then say what will happen and ask again."""
    found, user = get_object_or_404(Licensee.objects.visible_to(request.user), pk=pk), signed_in(request)
    merging.require_merger(user, found)
    others = list(Licensee.objects.exclude(pk=pk).values_list("name", flat=True))
    alike = settle_names([found.name], others, {}).likely(found.name)
    choices: list[Any] = [("", "Choose…"), *((name, name) for name in dict.fromkeys([*alike, *others]))]
    into = forms.Field(label="Merge it into", required=False, widget=forms.Select(choices=choices))
    form = EditForm(request, {"into": into}, {})
    form.fields["reason"].help_text = "Needed. It is kept on the record."
    context: dict[str, Any] = {"title": f"Merge {found}", "button": "Continue", "merged": found}
    context |= {"back_url": reverse("licensee", args=[pk]), "wide": ["into"]}

    def page() -> HttpResponse:
        return edit_page(request, form, (), "licensees/merge.html", **context)

    def save() -> HttpResponse:
        kept = merging.merger_target(found, form.changes.get("into"))
        if not merging.may_merge(user, found, kept):
            raise FieldErrors({"into": f"{kept} is at airports that you do not coordinate. Ask an administrator."})
        read_reason(form.cleaned_data["reason"], needed=True)
        if request.POST.get("confirmed") != str(kept.pk):
            context.update(kept=kept, button=f"Merge into {kept}", button_class="danger")
            context.update(stations=found.transmitters.current().count(), members=found.roles.count())
            return page()
        merging.merge_licensee(found, kept.name, **form.by_whom)
        messages.success(request, f"{found} was merged into {kept}.")
        return redirect("licensee", kept.pk)

    return form.attempt(save) or page()
