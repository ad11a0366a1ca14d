"""The pages of webhooks: the list, and each one with its log."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from sites.audit.webhooks import services
from sites.audit.webhooks.models import MAX_URL_LENGTH, Webhook
from sites.audit.webhooks.names import event_names, unmatched_actions
from sites.base.filters import page_of
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.people.access import signed_in


class WebhookForm(forms.Form):
    target_url = forms.CharField(
        label="Receiver's address", max_length=MAX_URL_LENGTH, help_text="Like https://example.com/afc-events."
    )
    actions = forms.CharField(
        label="Only these events",
        required=False,
        max_length=4000,
        help_text="Like study.done, proposal.* with commas between. Leave it empty for all.",
    )

    def clean_actions(self) -> list[str]:
        return str(self.cleaned_data["actions"]).replace(",", " ").split()

    def refuse(self, error: InputError) -> None:
        for name, text in error.errors.items() if isinstance(error, FieldErrors) else [(None, [str(error)])]:
            self.add_error(name, " ".join(text))


@never_cache
def webhook_list(request: HttpRequest) -> HttpResponse:
    form, made = WebhookForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        try:
            # Its secret is shown in this answer and not after a redirect, so that it is never kept in a session.
            made, form = services.add_webhook(form.cleaned_data, actor=signed_in(request)), WebhookForm()
        except InputError as error:
            form.refuse(error)
    webhooks = Webhook.objects.visible_to(request.user).select_related("owner").order_by("-pk")
    context = {"form": form, "secret": made and made.secret, "webhooks": webhooks, **_event_names(request, made)}
    return render(request, "webhooks/list.html", context)


@never_cache
def webhook_page(request: HttpRequest, pk: int) -> HttpResponse:
    webhook = get_object_or_404(Webhook.objects.visible_to(request.user), pk=pk)
    step = request.POST.get("step", "save") if request.method == "POST" else ""
    initial = {"target_url": webhook.target_url, "actions": ", ".join(webhook.actions)}
    form = WebhookForm(request.POST if step == "save" else None, initial=initial)
    context: dict[str, Any] = {"webhook": webhook, "form": form}
    try:
        if step == "secret":
            services.replace_secret(webhook, actor=signed_in(request))
            context["secret"] = webhook.secret
        elif step and (step != "save" or form.is_valid()):
            messages.success(request, _take_step(request, webhook, step, form))
            return redirect("webhook-list") if step == "delete" else redirect(webhook)
    except StateError as error:
        messages.error(request, str(error))
    except InputError as error:
        form.refuse(error)
    context["page"] = page_of(request, webhook.deliveries.select_related("event").order_by("-pk"))
    return render(request, "webhooks/webhook.html", context | _event_names(request, webhook))


def _event_names(request: HttpRequest, webhook: Webhook | None) -> dict[str, Any]:
    """The names on the record, and those of the webhook's that match none."""
    names = event_names(webhook.owner if webhook else request.user)
    return {"event_names": names, "unmatched": list(unmatched_actions(webhook.actions if webhook else [], names))}


def _take_step(request: HttpRequest, webhook: Webhook, step: str, form: WebhookForm) -> str:
    """Do what a button asks, and say so."""
    actor = signed_in(request)
    match step:
        case "save":
            services.change_webhook(webhook, form.cleaned_data, actor=actor)
            return "The webhook is saved."
        case "pause" | "resume":
            services.change_webhook(webhook, {"active": step == "resume"}, actor=actor)
            return f"The webhook is {step}d."
        case "try":
            services.try_webhook(webhook, actor=actor)
            return "It is queued. Load this page again to see the answer."
        case "delete":
            services.delete_webhook(webhook, actor=actor)
            return "The webhook is deleted."
    raise StateError("Use one of this page's buttons.")
