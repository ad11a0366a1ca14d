"""What HTML forms share, and the form of every inventory page, which only carries text to a service."""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from sites.base.figures import shown_cell
from sites.base.forms.widgets import WRITERS
from sites.base.inputs import MAX_SWEEP_BYTES, NEEDED, Input
from sites.base.versions import LostUpdate, StateError, Versioned
from sites.errors import FieldErrors, InputError

form_view = require_http_methods(["GET", "HEAD", "POST"])
_BARE_NUMBER = re.compile(r"[0-9.,]+")


class FormRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"

    def render(self, template_name: str, context: dict[str, Any], request: HttpRequest | None = None) -> str:
        write = WRITERS.get(template_name)
        return write(context["widget"]) if write else super().render(template_name, context, request)


def is_from_script(request: HttpRequest) -> bool:
    """Whether htmx or `fetch` asks, so that no page is wanted. Browsers send Sec-Fetch-Dest to secure sites only."""
    headers = request.headers
    return "HX-Request" in headers or "X-Requested-With" in headers or headers.get("Sec-Fetch-Dest") == "empty"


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


class Group(NamedTuple):
    """Some fields of an edit page, under one heading."""

    title: str
    names: Sequence[str]
    intro: str = ""
    folded: bool = False  # shut while it holds nothing


class EditForm(forms.Form):
    """Adds a thing, or with `subject` changes one. It remembers what it showed, so it knows what the user changed."""

    reason = forms.Field(required=False, label="Reason", help_text="Kept on the record with the change.")
    version = version_field()
    shown = forms.Field(required=False, widget=forms.HiddenInput)

    def __init__(
        self,
        request: HttpRequest,
        fields: Mapping[str, forms.Field],
        current: Mapping[str, Any],
        subject: Versioned | None = None,
    ) -> None:
        self.request, self.subject, self.names, self.overtaken = request, subject, list(fields), False
        self.current = {name: current.get(name, "") for name in fields}
        hidden = {"version": subject.version, "shown": json.dumps(self.current)} if subject else {}
        is_sent = request.method == "POST"
        super().__init__(
            request.POST if is_sent else None, request.FILES if is_sent else None, initial=self.current | hidden
        )
        self.fields.update(fields)

    @property
    def changes(self) -> dict[str, Any]:
        """All that was sent for a new thing; for an old one, only what differs from what was shown."""
        shown = self._shown() if self.subject else {}
        sent = {name: self[name].data for name in self.names if self[name].data is not None}
        sent = {name: value.replace("\r\n", "\n") if isinstance(value, str) else value for name, value in sent.items()}
        return {name: self.fields[name].to_python(value) for name, value in sent.items() if value != shown.get(name)}

    @property
    def by_whom(self) -> dict[str, Any]:
        """A service's `actor` and `reason`, and for an old thing the version `seen`."""
        seen = {"seen": self.cleaned_data["version"]} if self.subject else {}
        return {"actor": self.request.user, "reason": self.cleaned_data["reason"], **seen}

    def attempt(self, save: Callable[[], HttpResponse]) -> HttpResponse | None:
        """Where `save` leads, if the form was sent and it succeeds. Otherwise the form shows why not."""
        if not self.is_valid():
            return None
        try:
            return save()
        except LostUpdate:
            self._start_from_current()
        except (InputError, StateError) as error:
            show_error(self, error)
        return None

    def _shown(self) -> dict[str, Any]:
        try:
            shown = json.loads(self.data.get("shown", ""))
        except (ValueError, RecursionError):
            return self.current
        return shown if isinstance(shown, dict) else self.current

    def _start_from_current(self) -> None:
        """Lay the user's changes over the other person's, so that neither is lost by saving again."""
        self.data = dict(self.initial) | {name: self[name].data for name in (*self.changes, "reason")}
        self.overtaken = True


class UnitField(forms.Field):
    """For a value that is kept in hertz, and typed in a larger unit."""

    def __init__(self, unit: str, **options: Any) -> None:
        super().__init__(**options)
        self.unit = unit

    def to_python(self, value: Any) -> Any:
        return f"{value} {self.unit}" if _BARE_NUMBER.fullmatch((value or "").strip()) else value


class Upload(NamedTuple):
    """A file that was just sent, and the sweep that the form held before it."""

    content: bytes
    held: str


class SweepWidget(forms.Widget):
    """Takes a file. A browser forgets it when a form is refused, so the form holds the points that were read."""

    template_name = "forms/sweep_widget.html"
    needs_multipart_form = True

    def __init__(self, one: Input) -> None:
        super().__init__()
        self.input = one

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Upload | str | None:
        held = data.get(name)
        if not isinstance(held, Upload) and (file := files.get(f"{name}_file")) is not None:
            file.seek(0)
            return Upload(file.read(MAX_SWEEP_BYTES + 1), held or "")
        return "" if data.get(f"{name}_remove") else held

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        held = value.held if isinstance(value, Upload) else value or ""
        if isinstance(value, Upload) and not (attrs or {}).get("aria-invalid"):
            with suppress(InputError):
                held = self.input.show(self.input.read(value.content))
        return super().get_context(name, None, attrs) | {"held": held, "held_count": held.count("],") + 1}


class SweepField(forms.Field):
    def to_python(self, value: Any) -> Any:
        return value.content if isinstance(value, Upload) else value


def input_fields(inputs: Iterable[Input]) -> dict[str, forms.Field]:
    return {one.name: _field(one) for one in inputs}


def input_texts(inputs: Iterable[Input], values: Mapping[str, Any]) -> dict[str, str]:
    """The stored values as the form shows them."""
    return {one.name: "" if values.get(one.name) is None else one.show(values[one.name]) for one in inputs}


def _field(one: Input) -> forms.Field:
    attributes = {"autocomplete": "off"} | ({"aria-required": "true"} if one.blank is NEEDED else {})
    widget: forms.Widget = forms.TextInput(attributes)
    if one.choices:
        widget = forms.Select(choices=one.choices)
    elif one.lines > 1:
        widget = forms.Textarea(attributes | {"rows": str(one.lines)})
    label = f"{one.label} ({one.unit})" if one.unit else one.label
    options: dict[str, Any] = {"label": label, "help_text": one.help, "required": False, "widget": widget}
    if one.kind == "sweep":
        options["widget"] = SweepWidget(one)
        return SweepField(**options)
    return UnitField(one.unit, **options) if one.kind == "hertz" else forms.Field(**options)


def edit_page(
    request: HttpRequest,
    form: EditForm,
    groups: Sequence[Group] = (),
    template: str = "editing/edit.html",
    /,
    **context: Any,
) -> HttpResponse:
    """Render an edit page from `title` and `back_url`, and optionally `intro`, `button`, and `airport` with `tab`."""
    shown_groups = []
    for group in groups or [Group("", form.names)]:
        fields = [form[name] for name in group.names]
        shown_groups.append((group, fields, any(field.value() or field.errors for field in fields)))
    return render(request, template, {"form": form, "groups": shown_groups, **context})


class Fact(NamedTuple):
    """An input's value as text, for a page that only shows it."""

    input: Input
    text: str
    unit: str


def shown_facts(inputs: Sequence[Input], values: Mapping[str, Any]) -> list[Fact]:
    """What a form would hold, for a reader who may not change it."""
    texts = input_texts(inputs, values)
    texts |= {one.name: dict(one.choices)[texts[one.name]] for one in inputs if one.choices}
    texts |= {
        one.name: shown_cell(one.name, texts[one.name]).replace("-", "−") for one in inputs if one.kind == "number"
    }
    return [Fact(one, texts[one.name], one.unit if texts[one.name] else "") for one in inputs]
