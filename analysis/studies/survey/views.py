"""The survey's page, and the download of its products."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from analysis.rf.products.survey import Survey
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.models import Study
from analysis.studies.survey import display
from analysis.studies.survey.services import FILTERS, MAX_DOWNLOAD_ROWS, Products, contributors, survey_of, surveyable
from sites.base.filters import page_of
from sites.base.forms import input_fields, show_error
from sites.base.values import format_channel
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.models import Licensee

PRODUCTS_A_PAGE = 25
SHORT_LIST = 10


@require_safe
def study_survey(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=pk)
    disclosure = disclosure_of(request.user, study)
    context: dict[str, Any] = {"study": study, "names": surveyable(study, disclosure), "oversees": disclosure.is_full}
    if request.GET.get("station") or study.proposal_id:
        try:
            survey = survey_of(study, disclosure, request.GET.get("station"))
            context |= _survey_context(survey, disclosure) | _products_context(request, survey)
        except FieldErrors as error:
            context["refusal"] = error.errors["station"][0]
        except StateError as error:
            context["refusal"] = str(error)
    return render(request, "studies/survey/survey.html", context)


@require_safe
def survey_download(request: HttpRequest, pk: int) -> HttpResponseBase:
    study = get_object_or_404(Study.objects.visible_to(request.user), pk=pk)
    try:
        survey = survey_of(study, disclosure_of(request.user, study), request.GET.get("station"))
        return Products(survey, request.GET).download()
    except (InputError, StateError) as error:
        messages.error(request, str(error))
        return redirect(reverse("study-survey", args=[pk], query=request.GET))


def _survey_context(survey: Survey, disclosure: Disclosure) -> dict[str, Any]:
    neighbours = display.disclosed_neighbours(survey, disclosure)
    owners = Licensee.objects.filter(name__in={one.licensee for one in neighbours})
    contacts = {owner.name: owner.contact for owner in owners}

    def rows(channels: Any) -> list[tuple[Any, str, str]]:
        return [(one, format_channel((one.frequency_hz, one.spacing_hz)), display.used_by(one, 4)) for one in channels]

    in_use = rows(display.most_hit_first(survey.in_use))
    return {
        "survey": survey,
        "sentence": display.survey_sentence(survey),
        "products_sentence": display.products_sentence(survey),
        "unlocated_sentence": display.unlocated_sentence(survey),
        "neighbours": [(one, contacts.get(one.licensee, "")) for one in neighbours],
        "has_figures": any(one.distance_ft is not None for one in neighbours),
        "withheld_note": display.withheld_note(neighbours),
        "has_isolation": any(one.isolation_db is not None for one in neighbours),
        "in_use": in_use[:SHORT_LIST],
        "more_in_use": in_use[SHORT_LIST:],
        "channels": rows(survey.channels),
    }


def _products_context(request: HttpRequest, survey: Survey) -> dict[str, Any]:
    form = forms.Form(request.GET)
    form.fields.update(input_fields(FILTERS))
    try:
        products = Products(survey, request.GET)
    except FieldErrors as error:
        show_error(form, error)
        return {"form": form}
    page = page_of(request, products, PRODUCTS_A_PAGE)  # type: ignore[arg-type]
    return {
        "form": form,
        "page": page,
        "products": [(one, contributors(one), display.used_by(one, 4)) for one in page],
        "may_download": 0 < products.total <= MAX_DOWNLOAD_ROWS,
        "most_rows": MAX_DOWNLOAD_ROWS,
    }
