"""ods, as a stream of XML elements. The libraries that read its styles hold the whole document in memory."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from django.utils.dateparse import parse_duration

from sites.tables.formats.workbooks.pages import NO_RESULT, Bounds, LimitError, Page, Run, Style, Value
from sites.tables.formats.workbooks.parts import events

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SHEET, _ROW, _COLUMN, _GROUP = (f"{_TABLE}table{tag}" for tag in ("", "-row", "-column", "-row-group"))
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_CODES = {"hours": "[h]", "minutes": "mm", "seconds": "ss", "text-content": "@", "fraction": "0", "boolean": "0"}
_LAST_COLUMN = 16_384


class _Styles:
    """A document's styles by name."""

    def __init__(self) -> None:
        self.styles: dict[str, Element] = {}
        self.number_styles: dict[str, Element] = {}
        self._cell_styles: dict[str, Style] = {}

    def add(self, element: Element) -> None:
        if element.tag == f"{_STYLE}style":
            self.styles[element.get(f"{_STYLE}name", "")] = element
        elif element.tag.startswith(_NUMBER) and element.tag.endswith("-style"):
            self.number_styles[element.get(f"{_STYLE}name", "")] = element

    def setting(self, name: str, attribute: str) -> str | None:
        """An attribute of the style or of its properties, or else of its nearest ancestor's."""
        for _ in range(20):  # styles can name one another in a circle
            if (style := self.styles.get(name)) is None:
                break
            for holder in (style, *style):
                if attribute in holder.attrib:
                    return holder.attrib[attribute]
            name = style.get(f"{_STYLE}parent-style-name", "")
        return None

    def struck(self, name: str) -> bool | None:
        line = self.setting(name, f"{_STYLE}text-line-through-style")
        return None if line is None else line != "none"

    def script(self, name: str) -> str:
        """The position is "super", "sub" or a percentage, and then a size."""
        position = (self.setting(name, f"{_STYLE}text-position") or "0").split()[0].rstrip("%")
        if position.startswith(("sub", "-")):
            return "subscript"
        return "superscript" if position.strip("0.") else ""

    def of_cell(self, name: str) -> Style:
        if name not in self._cell_styles:
            code = self._format_code(self.setting(name, f"{_STYLE}data-style-name") or "")
            self._cell_styles[name] = Style(code, bool(self.struck(name)))
        return self._cell_styles[name]

    def has_telling_conditions(self, name: str) -> bool:
        rules = self.styles[name].iterfind(f"{_STYLE}map") if name in self.styles else ()
        return any(self.struck(rule.get(f"{_STYLE}apply-style-name", "")) for rule in rules)

    def _format_code(self, name: str) -> str:
        """The number style as xlsx would write it."""
        if (style := self.number_styles.get(name)) is None:
            return "General"
        sections = [
            f"[{rule.get(f'{_STYLE}condition', '').removeprefix('value()').replace('!=', '<>')}]{_section(applied)}"
            for rule in style.iterfind(f"{_STYLE}map")
            if (applied := self.number_styles.get(rule.get(f"{_STYLE}apply-style-name", ""))) is not None
        ]
        return ";".join([*sections, _section(style)])


def _literal(text: str | None) -> str:
    return "".join(f"\\{character}" for character in text or "")


def _section(style: Element) -> str:
    if style.tag == f"{_NUMBER}date-style":
        return "yyyy-mm-dd"
    code = ""
    for part in style:
        tag = part.tag.removeprefix(_NUMBER)
        if tag in ("text", "currency-symbol"):
            code += _literal(part.text)
        elif tag in ("number", "scientific-number"):
            code += _digits(part)
        else:
            code += _CODES.get(tag, "")
    return code.replace("\\%", "%") if style.tag == f"{_NUMBER}percentage-style" else code


def _digits(number: Element) -> str:
    """Embedded text has a position: how many whole digits stand to its right."""
    inner = {int(part.get(f"{_NUMBER}position", 0)): part.text for part in number.iterfind(f"{_NUMBER}embedded-text")}
    whole = "".join(f"0{_literal(inner.get(place))}" for place in range(min(max([0, *inner]), 20), -1, -1))
    thousands = (len(str(int(float(number.get(f"{_NUMBER}display-factor", 1))))) - 1) // 3
    return whole + "," * thousands


def read_ods(archive: ZipFile, bounds: Bounds) -> Iterator[Page]:
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        for _, element in events(archive, "styles.xml", "end"):
            styles.add(element)
    stream = events(archive, "content.xml", "start", "end")
    for event, element in stream:
        if event == "end":
            styles.add(element)
        elif element.tag == f"{_OFFICE}body":
            break
    for event, element in stream:
        if event == "start" and element.tag == _SHEET:
            hidden = styles.setting(element.get(f"{_TABLE}style-name", ""), f"{_TABLE}display") == "false"
            page = Page(element.get(f"{_TABLE}name", ""), hidden, bounds)
            _SheetReader(page, styles).read(stream, element)
            yield page


class _SheetReader:
    """Fills a page from a table's elements."""

    def __init__(self, page: Page, styles: _Styles) -> None:
        self.page, self.styles = page, styles
        self.row = 0
        self.column_styles: list[str] = []
        self.style_names: set[str] = set()

    def read(self, stream: Iterator[tuple[str, Element]], sheet: Element) -> None:
        groups_shown: list[bool] = []
        for event, element in stream:
            if event == "start":
                if element.tag == _GROUP:
                    groups_shown.append(element.get(f"{_TABLE}display") != "false")
            elif element.tag == _ROW:
                self._rows(element, all(groups_shown))
                element.clear()
            elif element.tag == _COLUMN:
                self._columns(element)
            elif element.tag == _GROUP:
                groups_shown.pop()
            elif element.tag == f"{_CALC}condition" and self.styles.struck(element.get(f"{_CALC}apply-style-name", "")):
                self.page.unread.add("conditions")
            elif element is sheet:
                break
        if any(map(self.styles.has_telling_conditions, self.style_names)):
            self.page.unread.add("conditions")

    def _columns(self, column: Element) -> None:
        first = len(self.column_styles)
        count = min(int(column.get(f"{_TABLE}number-columns-repeated", 1)), _LAST_COLUMN - first)
        self.column_styles += [column.get(f"{_TABLE}default-cell-style-name", "")] * count
        if column.get(f"{_TABLE}visibility", "visible") != "visible":
            self.page.hidden_columns.append(range(first, first + count))

    def _rows(self, row: Element, is_group_shown: bool) -> None:
        """One element stands for any number of equal rows."""
        count = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        for number in range(self.row, self.row + count):
            self._cells(number, row)
            if number not in self.page.rows:
                break
            if not is_group_shown or row.get(f"{_TABLE}visibility", "visible") != "visible":
                self.page.hidden_rows.add(number)
        self.row += count

    def _cells(self, number: int, row: Element) -> None:
        stop = 0
        for cell in row:
            if cell.tag not in _CELLS:
                continue
            first, stop = stop, stop + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            down, across = cell.get(f"{_TABLE}number-rows-spanned"), cell.get(f"{_TABLE}number-columns-spanned")
            value = self._value(cell)
            if value == "":
                stop_filled = first + 1
            elif (stop_filled := stop) > _LAST_COLUMN:
                raise LimitError("columns")
            for column in range(first, stop_filled):
                if down or across:
                    rows, columns = range(number, number + int(down or 1)), range(column, column + int(across or 1))
                    self.page.merges.append((rows, columns))
                if value != "":
                    self.page.put(number, column, value, self._style(cell, row, column))
                    if f"{_TABLE}formula" in cell.attrib:
                        self.page.note_result(number, column, value)

    def _style(self, cell: Element, row: Element, column: int) -> Style:
        name = cell.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
        name = name or (self.column_styles[column] if column < len(self.column_styles) else "")
        self.style_names.add(name)
        style = self.styles.of_cell(name)
        if style.number_format == "General":
            by_type = {"percentage": "0%", "time": "[h]:mm:ss"}
            return style._replace(number_format=by_type.get(cell.get(f"{_OFFICE}value-type", ""), "General"))
        return style

    def _value(self, cell: Element) -> Value | list[Run]:
        kind = cell.get(f"{_OFFICE}value-type")
        if cell.get(f"{_CALC}value-type") == "error":
            return "".join(cell.itertext()).strip() or "#N/A"
        if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
            with suppress(ValueError):
                return float(number)
        if kind == "date" and (day := cell.get(f"{_OFFICE}date-value")):
            return day.replace("T", " ").removesuffix(" 00:00:00")
        if kind == "time" and (span := parse_duration(cell.get(f"{_OFFICE}time-value", ""))) is not None:
            return span.total_seconds() / 86_400
        if kind == "boolean":
            return cell.get(f"{_OFFICE}boolean-value", "").lower() == "true"
        paragraphs = cell.findall(f"{_TEXT}p")  # but not those of a comment
        if (text := cell.get(f"{_OFFICE}string-value")) is not None and (text or not paragraphs):
            return text
        if not paragraphs:
            return NO_RESULT if f"{_TABLE}formula" in cell.attrib and kind != "string" else ""
        if len(paragraphs) == 1 and not len(paragraphs[0]):
            return paragraphs[0].text or ""
        return list(chain.from_iterable([Run("\n"), *self._runs(one, Run(""))] for one in paragraphs))[1:]

    def _runs(self, element: Element, outer: Run) -> Iterator[Run]:
        """A span takes what its own style leaves open from the span around it."""
        name = element.get(f"{_TEXT}style-name", "")
        struck = self.styles.struck(name)
        own = Run("", outer.struck if struck is None else struck, self.styles.script(name) or outer.script)
        yield own._replace(text=_SPACES.get(element.tag) or element.text or "")
        for child in element:
            if child.tag.startswith(_TEXT):
                yield from self._runs(child, own)
            yield own._replace(text=child.tail or "")
