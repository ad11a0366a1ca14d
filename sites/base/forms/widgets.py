"""Writes Django's text boxes and selects as its own templates do, without a template for each attribute and option."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from django.utils.formats import localize

Widget = Mapping[str, Any]  # as a widget's `get_context` gives it


def _text(value: Any) -> str:
    return value.__html__() if hasattr(value, "__html__") else escape(str(value))


def _attributes(widget: Widget) -> str:
    given = ((name, value) for name, value in widget["attrs"].items() if value is not False)
    return "".join(f" {_text(name)}" if value is True else f' {_text(name)}="{_text(value)}"' for name, value in given)


def _input(widget: Widget) -> str:
    value = "" if widget["value"] is None else f' value="{_text(widget["value"])}"'
    return f'<input type="{_text(widget["type"])}" name="{_text(widget["name"])}"{value}{_attributes(widget)}>'


def _select(widget: Widget) -> str:
    lines = [f'<select name="{_text(widget["name"])}"{_attributes(widget)}>']
    for group, options, _ in widget["optgroups"]:
        listed = [
            f'<option value="{_text(one["value"])}"{_attributes(one)}>{_text(localize(one["label"]))}</option>'
            for one in options
        ]
        lines += [f'<optgroup label="{_text(group)}">', *listed, "</optgroup>"] if group else listed
    return "\n".join([*lines, "</select>"])


WRITERS: dict[str, Callable[[Widget], str]] = {
    "django/forms/widgets/select.html": _select,
    **{f"django/forms/widgets/{kind}.html": _input for kind in ("text", "hidden", "date", "number")},
}
