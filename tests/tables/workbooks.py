"""One description of a formatted sheet, saved as xlsx, xls and ods."""

import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

HEADERS = ["Name", "Freq (MHz)", "Power (W)", "Lat", "Lon", "Height (ft)", "Gain (dBi)"]
STATIONS = [
    ["Heron Ops", 129.3, 10, 41.9786, -87.9047, 40, 3],
    ["Ibis Ramp", 130.65, 15, 41.9790, -87.9050, 45, 5],
    ["Jay Cargo", 131.8, 25, 41.9795, -87.9055, 50, 6],
]


@dataclass
class Styled:
    value: object
    font: str = ""  # "struck", "raised" or "lowered"
    code: str = "General"
    ods_style: str = ""  # the same number format, as ods writes it


@dataclass
class Drawn:
    """The three stations, with cells replaced by (row, column). A list is a cell of several runs."""

    cells: dict = field(default_factory=dict)
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    merges: tuple = ()  # first row, first column, last row, last column

    def grid(self):
        for row, values in enumerate([HEADERS, *STATIONS]):
            for column, value in enumerate(values):
                cell = self.cells.get((row, column), value)
                yield row, column, [*map(styled, cell)] if isinstance(cell, list) else styled(cell)


def styled(cell):
    return cell if isinstance(cell, Styled) else Styled(cell)


def as_xlsx(drawn):
    fonts = {"struck": {"font_strikeout": True}, "raised": {"font_script": 1}, "lowered": {"font_script": 2}, "": {}}
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        page = book.add_worksheet()
        for merge in drawn.merges:
            page.merge_range(*merge, "")
        for row, column, cell in drawn.grid():
            if isinstance(cell, list):
                runs = [part for run in cell for part in (book.add_format(fonts[run.font]), run.value)]
                page.write_rich_string(row, column, *runs)
            else:
                page.write(row, column, cell.value, book.add_format(fonts[cell.font] | {"num_format": cell.code}))
        for row in drawn.hidden_rows:
            page.set_row(row, options={"hidden": True})
        for column in drawn.hidden_columns:
            page.set_column(column, column, options={"hidden": True})
    return out.getvalue()


def as_xls(drawn):
    fonts = {"struck": "struck_out on", "raised": "escapement superscript", "lowered": "escapement subscript"}
    book = xlwt.Workbook()
    page = book.add_sheet("Roof", cell_overwrite_ok=True)
    for top, left, bottom, right in drawn.merges:
        page.merge(top, bottom, left, right)
    for row, column, cell in drawn.grid():
        if isinstance(cell, list):
            page.write_rich_text(row, column, [(run.value, xlwt.easyfont(fonts.get(run.font, ""))) for run in cell])
        else:
            page.write(row, column, cell.value, xlwt.easyxf(cell.font and f"font: {fonts[cell.font]}", cell.code))
    for row in drawn.hidden_rows:
        page.row(row).hidden = True
    for column in drawn.hidden_columns:
        page.col(column).hidden = True
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def as_ods(drawn):
    fonts = {
        "struck": 'style:text-line-through-style="solid"',
        "raised": 'style:text-position="super 58%"',
        "lowered": 'style:text-position="-33% 58%"',
    }
    styles = "".join(
        f'<style:style style:name="{name}"><style:text-properties {font}/></style:style>'
        for name, font in fonts.items()
    )
    rows = [""] * (len(STATIONS) + 1)
    for row, column, cell in drawn.grid():
        tag, attributes, name = "table-cell", "", f"c{row}-{column}"
        for top, left, bottom, right in drawn.merges:
            if (row, column) == (top, left):
                attributes = f'table:number-rows-spanned="{bottom - top + 1}" '
                attributes += f'table:number-columns-spanned="{right - left + 1}" '
            elif top <= row <= bottom and left <= column <= right:
                tag = "covered-table-cell"
        if isinstance(cell, list):
            text = "".join(f'<text:span text:style-name="{run.font}">{escape(run.value)}</text:span>' for run in cell)
        else:
            text = escape(str(cell.value))
            styles += cell.ods_style.replace("NAME", f'style:name="n{name}"')
            styles += f'<style:style style:name="{name}" style:parent-style-name="{cell.font}" '
            styles += f'style:data-style-name="n{name}"/>'
        if isinstance(cell, list) or isinstance(cell.value, str):
            attributes += 'office:value-type="string"'
        else:
            attributes += f'office:value-type="float" office:value="{cell.value}"'
        rows[row] += f'<table:{tag} table:style-name="{name}" {attributes}><text:p>{text}</text:p></table:{tag}>'
    table = "".join(
        f'<table:table-column table:visibility="{"collapse" if column in drawn.hidden_columns else "visible"}"/>'
        for column in range(len(HEADERS))
    )
    for row, cells in enumerate(rows):
        visibility = "filter" if row in drawn.hidden_rows else "visible"
        table += f'<table:table-row table:visibility="{visibility}">{cells}</table:table-row>'
    return ods_of(table, styles)


def ods_of(table, styles=""):
    spaces = {name: name for name in ("office", "table", "text", "style")} | {"number": "datastyle"}
    declared = " ".join(f'xmlns:{a}="urn:oasis:names:tc:opendocument:xmlns:{b}:1.0"' for a, b in spaces.items())
    content = (
        f'<office:document-content {declared} xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:'
        f'calcext:1.0"><office:automatic-styles>{styles}</office:automatic-styles><office:body><office:spreadsheet>'
        f'<table:table table:name="Roof">{table}</table:table></office:spreadsheet></office:body>'
        "</office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def rewritten(data, *replacements, added=None):
    """The zip with each (old, new) replaced throughout, as another program might have saved it."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in replacements:
        assert any(old in text for text in members.values()), old
        members = {name: text.replace(old, new) for name, text in members.items()}
    return zipped(members | (added or {}))
