"""What the product's forms share."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from sites.errors import FieldErrors


class FormRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def version_field() -> forms.IntegerField:
    """Carries the version that the user saw, for `Versioned.claim_version`."""
    return forms.IntegerField(widget=forms.HiddenInput, required=False)


def show_error(form: forms.BaseForm, error: Exception) -> None:
    """Put a refusal on its fields, or at the top of the form where it has no such field."""
    errors: dict[Any, list[str]] = error.errors if isinstance(error, FieldErrors) else {None: [str(error)]}
    for name, messages in errors.items():
        for message in messages:
            if name in form.fields:
                form.add_error(name, message)
            else:
                form.add_error(None, f"{name}: {message}" if name else message)
