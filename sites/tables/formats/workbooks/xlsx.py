"""xlsx and xlsm, through openpyxl's parsers.

`load_workbook` is passed over. It holds every cell as an object, or in its read-only mode drops hidden rows' flags and
merges. It gives a formula or its result but not both, and it fails on faults in charts, fills and other things unread.
"""

from collections.abc import Iterator
from typing import Any, cast
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from sites.tables.formats.workbooks.number_formats import show_number
from sites.tables.formats.workbooks.pages import EPOCH_1900, EPOCH_1904, NO_RESULT, PLAIN, Bounds, Page, Run, Style
from sites.tables.formats.workbooks.parts import events

_MAIN = f"{{{SHEET_MAIN_NS}}}"
_STRICT = "{http://purl.oclc.org/ooxml/spreadsheetml/main}"
_STRICT_RELATIONS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_ROW, _FORMULA, _VALUE, _INLINE, _TEXT, _RUN = (_MAIN + tag for tag in ("row", "f", "v", "is", "t", "r"))
_EXTENDED_RULE_STYLE = "{http://schemas.microsoft.com/office/spreadsheetml/2009/9/main}dxf"
_TRUE = ("1", "true")
_LOCAL_DATES = (*range(27, 37), *range(50, 59))  # built in, with a code that depends on the language


def read_xlsx(archive: ZipFile, bounds: Bounds) -> Iterator[Page]:
    main = next(one.Target for one in get_dependents(archive, "_rels/.rels") if one.Type.endswith("/officeDocument"))
    listed = get_dependents(archive, get_rels_path(main))  # type: ignore[no-untyped-call]
    relations = {one.Id: (one.Type.rpartition("/")[2], one.Target) for one in listed}
    parts = dict(relations.values())
    book = _tree(archive, main)
    stylesheet = _tree(archive, parts["styles"]) if "styles" in parts else Element("none")
    strings = list(_strings(archive, parts["sharedStrings"])) if "sharedStrings" in parts else []
    styles, telling_rules = _styles(stylesheet), _telling_rules(stylesheet)
    calculation = _attributes(book, "calcPr")
    epoch = EPOCH_1904 if _attributes(book, "workbookPr").get("date1904") in _TRUE else EPOCH_1900
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        relation = sheet.get(f"{{{REL_NS}}}id") or sheet.get(f"{{{_STRICT_RELATIONS}}}id")
        if not relation or relations[relation][0] != "worksheet":  # a chart, macros, or a stub where macros were
            continue
        page = Page(unescape(sheet.attrib["name"]), sheet.get("state", "visible") != "visible", bounds, epoch)
        _SheetReader(page, strings, styles, telling_rules, calculation).read(_elements(archive, relations[relation][1]))
        yield page


def _elements(archive: ZipFile, name: str) -> Iterator[Element]:
    """Each element as it ends. A strict workbook differs in its namespace, which openpyxl does not know."""
    is_strict = None
    for _, element in events(archive, name, "end"):
        if is_strict is None and element.tag.startswith((_STRICT, _MAIN)):
            is_strict = element.tag.startswith(_STRICT)
        if is_strict:
            element.tag = element.tag.replace(_STRICT, _MAIN)
        yield element
    if is_strict is None:
        raise ValueError(f"{name} is not SpreadsheetML.")


def _tree(archive: ZipFile, name: str) -> Element:
    return list(_elements(archive, name))[-1]


def _attributes(parent: Element, tag: str) -> dict[str, str]:
    return next((child.attrib for child in parent.iterfind(_MAIN + tag)), {})


def _is_struck(font: Element | None) -> bool:
    return font is not None and any(one.get("val", "1") in _TRUE for one in font.iterfind("{*}strike"))


def _listed(stylesheet: Element, parent: str, tag: str) -> Iterator[Element]:
    """Some programs wrap an entry with alternatives to it, which together take one place in the list."""
    return (next(entry.iter(_MAIN + tag), entry) for entry in stylesheet.iterfind(f"{_MAIN}{parent}/*"))


def _styles(stylesheet: Element) -> dict[int, Style]:
    codes = dict.fromkeys(_LOCAL_DATES, "yyyy-mm-dd") | BUILTIN_FORMATS
    for custom in stylesheet.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(custom.attrib["numFmtId"])] = custom.get("formatCode", "")
    struck = {place for place, font in enumerate(_listed(stylesheet, "fonts", "font")) if _is_struck(font)}
    return {
        place: Style(codes.get(int(style.get("numFmtId", 0)), "General"), int(style.get("fontId", 0)) in struck)
        for place, style in enumerate(_listed(stylesheet, "cellXfs", "xf"))
    }


def _tells(rule_style: Element) -> bool:
    """Whether a conditional style strikes out, or changes what a number says."""
    code = _attributes(rule_style, "numFmt").get("formatCode", "General")
    return _is_struck(rule_style.find("{*}font")) or show_number(1, code).kind != "plain"


def _telling_rules(stylesheet: Element) -> set[str]:
    return {str(place) for place, style in enumerate(stylesheet.iterfind("{*}dxfs/{*}dxf")) if _tells(style)}


def _strings(archive: ZipFile, name: str) -> Iterator[str | list[Run]]:
    for element in _elements(archive, name):
        if element.tag == f"{_MAIN}si":
            yield _text(element)
            element.clear()


def _text(string: Element) -> str | list[Run]:
    """A run with a font of its own takes nothing from the cell's. Phonetic guides are passed over."""
    plain = unescape(string.findtext(_TEXT, ""))
    if string.find(_RUN) is None:
        return plain
    runs = [Run(plain)]
    for run in string.iterfind(_RUN):
        text, font = unescape(run.findtext(_TEXT, "")), run.find("{*}rPr")
        script = "" if font is None else _attributes(font, "vertAlign").get("val", "").replace("baseline", "")
        runs.append(Run(text, None if font is None else _is_struck(font), script))
    return runs


class _SheetReader:
    """Fills a page from a worksheet's elements."""

    def __init__(
        self,
        page: Page,
        strings: list[str | list[Run]],
        styles: dict[int, Style],
        telling_rules: set[str],
        calculation: dict[str, str],
    ) -> None:
        self.page, self.styles, self.telling_rules = page, styles, telling_rules
        self.parser = cast(Any, WorkSheetParser)(None, strings, data_only=True)  # it is given cells, and no file
        self.awaits_calculation = calculation.get("fullCalcOnLoad") in _TRUE
        skips_saves = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave", "1") not in _TRUE
        self.may_be_stale = skips_saves or calculation.get("calcCompleted", "1") not in _TRUE

    def read(self, elements: Iterator[Element]) -> None:
        others = {_MAIN + tag for tag in ("col", "mergeCell", "cfRule")} | {_EXTENDED_RULE_STYLE}
        for element in elements:
            if element.tag == _ROW:
                self._row(element)
                element.clear()
            elif element.tag in others:
                self._other(element.tag.rpartition("}")[2], element)

    def _other(self, tag: str, element: Element) -> None:
        if tag == "col":
            if element.get("hidden") in _TRUE or float(element.get("width", 1)) == 0:
                self.page.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            if left and top and right and bottom:
                self.page.merges.append((range(top - 1, bottom), range(left - 1, right)))
        elif element.get("dxfId") in self.telling_rules or (tag == "dxf" and _tells(element)):
            self.page.unread.add("conditions")

    def _row(self, row: Element) -> None:
        parser, page = self.parser, self.page
        parser.row_counter, parser.col_counter = int(float(row.get("r", parser.row_counter + 1))), 0
        if row.get("hidden") in _TRUE or float(row.get("ht", 1)) < 1:
            page.hidden_rows.add(parser.row_counter - 1)
        is_addressed = all("r" in element.attrib for element in row)  # or else cells are placed by counting
        for element in row:
            if not len(element) and is_addressed:  # only a border or a fill
                continue
            # openpyxl is slow over text held in the cell, and refuses some fonts in it.
            inline = element.find(_INLINE)
            if inline is not None:
                element.remove(inline)
            cell = parser.parse_cell(element)
            value = cell["value"] if inline is None else _text(inline)
            place = cell["row"] - 1, cell["column"] - 1
            if element.find(_FORMULA) is not None:
                value = self._result(place, value, element)
            if cell["data_type"] == "d" and value is not None:
                value = str(value).removesuffix(" 00:00:00")
            if value is not None:
                page.put(*place, value, self.styles.get(cell["style_id"], PLAIN))

    def _result(self, place: tuple[int, int], value: Any, element: Element) -> Any:
        """A program that cannot calculate saves no result, or saves 0 and asks for a calculation on opening."""
        if self.may_be_stale:
            self.page.unread.add("stale")
        if value is None:
            is_empty_text = element.get("t") == "str" and element.find(_VALUE) is not None
            return None if is_empty_text else NO_RESULT
        if self.awaits_calculation and value == 0 and not isinstance(value, bool):
            return NO_RESULT
        self.page.note_result(*place, value)
        return value
