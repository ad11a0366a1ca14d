"""The part of a preview's form in which rows are corrected, confirmed or dismissed."""

from collections.abc import Mapping
from typing import Any

from django import forms

from sites.importing.plan.left_out import MAX_CELL_LENGTH

MAX_ROWS_SHOWN = 40  # of those that need a look, and again of the others
MAX_OTHER_CELLS = 2000  # a request may carry 5,000 fields


class RowEditor:
    """One open row of a preview. It adds its fields to the form, and reads its options from them."""

    def __init__(self, form: forms.Form, row: Mapping[str, Any], options: Mapping[str, Any], whole: bool) -> None:
        self.form, self.row, self.number = form, row, str(row["row"])
        self.is_asked_for = options.get("corrections", {}).get(self.number) == {}
        at_issue = {remark["column"] for remark in (*row["causes"], *row["doubts"])}
        self._leading = [
            cell for cell in row["cells"] if cell["header"] in at_issue or cell["text"] is not None or cell["fix"]
        ]
        self._others = [cell for cell in row["cells"] if whole and cell not in self._leading]
        for cell in (*self._leading, *self._others):
            form.fields[self._name(cell)] = forms.CharField(
                label=cell["header"],
                initial=cell["original"] if cell["text"] is None else cell["text"],
                required=False,
                max_length=MAX_CELL_LENGTH,
                widget=forms.TextInput({"autocomplete": "off"}),
            )
        for place, doubt in enumerate(row["doubts"]):
            form.fields[f"confirm_{self.number}_{place}"] = forms.BooleanField(
                label="I have checked it, and it is right", initial=doubt["confirmed"], required=False
            )
        reason = options.get("dismissed", {}).get(self.number, "")
        if row["causes"] or (reason and row["dismissed"]):
            form.fields[f"dismiss_{self.number}"] = forms.CharField(
                label="It is no station, because" if reason else "Or say why it is no station",
                initial=reason,
                required=False,
                max_length=200,
            )

    def leading_cells(self) -> list[tuple[Mapping[str, Any], forms.BoundField]]:
        return [(cell, self.form[self._name(cell)]) for cell in self._leading]

    def other_cells(self) -> list[forms.BoundField]:
        return [self.form[self._name(cell)] for cell in self._others]

    def doubts(self) -> list[tuple[Mapping[str, Any], forms.BoundField]]:
        return [(doubt, self.form[f"confirm_{self.number}_{place}"]) for place, doubt in enumerate(self.row["doubts"])]

    def dismissal(self) -> forms.BoundField | None:
        name = f"dismiss_{self.number}"
        return self.form[name] if name in self.form.fields else None

    def options(self) -> dict[str, Any]:
        """What the user changed, by option."""
        data, cleaned = self.form.data, self.form.cleaned_data
        texts: dict[str, str | None] = {}
        for cell in (*self._leading, *self._others):
            if (field := self.form[self._name(cell)]).name in data and cleaned[field.name] != field.initial:
                texts[cell["key"]] = None if cleaned[field.name] == cell["original"] else cleaned[field.name]
        changed: dict[str, Any] = {"corrections": texts} if texts else {}
        if (
            (dismissal := self.dismissal()) is not None
            and dismissal.name in data
            and cleaned[dismissal.name] != dismissal.initial
        ):
            changed["dismissed"] = cleaned[dismissal.name]
        if any(cleaned[box.name] != box.initial for _, box in self.doubts()):
            changed["confirmed"] = "; ".join(doubt["confirmation"] for doubt, box in self.doubts() if cleaned[box.name])
        return changed

    def _name(self, cell: Mapping[str, Any]) -> str:
        return f"cell_{self.number}_{cell['key'].removeprefix('#')}"


def row_editors(
    form: forms.Form, rows: list[dict[str, Any]], options: Mapping[str, Any]
) -> tuple[list[RowEditor], list[RowEditor]]:
    """The editors of the rows that need a look, and of those that are settled."""
    pressing: list[RowEditor] = []
    settled: list[RowEditor] = []
    room = MAX_OTHER_CELLS
    for row in rows:
        is_asked_for = options.get("corrections", {}).get(str(row["row"])) == {}
        needs_a_look = is_asked_for or row["causes"] or not all(doubt["confirmed"] for doubt in row["doubts"])
        if len(editors := pressing if needs_a_look else settled) < MAX_ROWS_SHOWN:
            room -= len(row["cells"])
            editors.append(RowEditor(form, row, options, whole=room >= 0))
    return pressing, settled
