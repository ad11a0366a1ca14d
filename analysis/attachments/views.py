"""A subject's attachments: the card that its page shows, the page that takes its forms, and the files."""

from typing import Any

from django import template
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from analysis.attachments import files
from analysis.attachments.models import Attachment
from analysis.attachments.services import add_attachment, remove_attachment
from analysis.attachments.subjects import Owner, Subject
from analysis.proposals.wording import refusal_text
from sites.base.forms import form_view, is_from_script
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import Viewer, signed_in

register = template.Library()  # {% load attachments %}


@register.inclusion_tag("attachments/card.html", takes_context=True)
def attachments(context: template.Context, subject_type: str, owner: Owner) -> dict[str, Any]:
    """`{% attachments "station" station %}`: the card with a subject's files. It holds forms, so put it in none."""
    user = context["request"].user
    subject = Subject.find(user, subject_type, owner.pk)
    return _card(user, subject) if subject else {}


def _card(user: Viewer, subject: Subject) -> dict[str, Any]:
    listed = subject.attachments().select_related("added_by")
    return {
        "subject": subject,
        "files": [(one, not subject.removal_refusal(user, one)) for one in listed],
        "may_add": subject.may_add(user),
        "kinds": Attachment.Kind.choices,
        "max_bytes": files.MAX_BYTES,
        "max_megabytes": files.MAX_MEGABYTES,
    }


@form_view
def attachments_page(request: HttpRequest, subject_type: str, pk: int) -> HttpResponse:
    subject = Subject.find(request.user, subject_type, pk)
    if subject is None:
        raise Http404
    if request.method != "POST":
        return _answer(request, subject)
    refusals = []
    for upload in request.FILES.getlist("file") or (None,):
        try:
            add_attachment(subject, upload, request.POST.dict(), actor=signed_in(request))
        except (InputError, StateError) as error:
            refusals.append(refusal_text(error))
    return _answer(request, subject, " ".join(dict.fromkeys(refusals)), done="It is attached.")


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    attachment = _find(request, pk)
    subject = Subject.of(attachment)
    try:
        remove_attachment(attachment, actor=signed_in(request))
    except StateError as error:
        return _answer(request, subject, str(error))
    return _answer(request, subject, done=f"{attachment.name} is removed.")


def _answer(request: HttpRequest, subject: Subject, refusal: str = "", done: str = "") -> HttpResponse:
    """A script gets the list alone, so that the rest of its page stays as it was typed."""
    context = _card(request.user, subject) | {"refusal": refusal, "typed": request.POST, "is_own_page": True}
    if is_from_script(request):
        return render(request, "attachments/list.html", context)
    if done and not refusal:
        messages.success(request, done)
        return redirect(subject.attachments_url)
    return render(request, "attachments/page.html", context)


@require_safe
def content(request: HttpRequest, pk: int) -> HttpResponseBase:
    return files.content_response(_find(request, pk))


@require_safe
def thumbnail(request: HttpRequest, pk: int) -> HttpResponseBase:
    return files.thumbnail_response(_find(request, pk))


def _find(request: HttpRequest, pk: int) -> Attachment:
    return get_object_or_404(Attachment.objects.visible_to(request.user), pk=pk)
