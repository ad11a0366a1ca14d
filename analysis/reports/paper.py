"""Setting text on paper. Every string passes through `Paper`, so that users' text is never read as markup."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from io import BytesIO
from pathlib import Path
from threading import Lock
from typing import Any
from xml.sax.saxutils import escape

from font_roboto import font_directory
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

REGULAR, BOLD = "Roboto", "RobotoBold"
INK, MUTED, LINE, ACCENT = map(HexColor, ("#1b2733", "#53616f", "#c5cdd6", "#1d5c96"))
BAD, WARN, GOOD = map(HexColor, ("#a8231a", "#7a5200", "#1a6a3e"))
TONES = {
    "plain": (MUTED, HexColor("#eef1f4")),
    "bad": (BAD, HexColor("#fcedeb")),
    "warn": (WARN, HexColor("#fdf4de")),
    "good": (GOOD, HexColor("#e7f4ec")),
}
MARGIN_PT = 54
_FRAME_PADDING_PT = 6  # reportlab's own, inside the margins
WIDTH_PT = LETTER[0] - 2 * MARGIN_PT
HEIGHT_PT = LETTER[1] - 2 * MARGIN_PT
_GAP_PT = 18
_PAGE_COUNT_X_PT = LETTER[0] - MARGIN_PT - 19

_BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9.5, leading=13, textColor=INK, spaceAfter=5)
_CELL = ParagraphStyle("cell", _BODY, fontSize=8, leading=10.2, spaceAfter=0)
_DENSE_CELL = ParagraphStyle("dense", _CELL, fontSize=7, leading=8.4)
STYLES = {
    "body": _BODY,
    "strong": ParagraphStyle("strong", _BODY, fontName=BOLD),
    "small": ParagraphStyle("small", _BODY, fontSize=8, leading=10.5, textColor=MUTED),
    "item": ParagraphStyle("item", _BODY, leftIndent=16, bulletFontName=BOLD, bulletFontSize=9.5, spaceAfter=3),
    "title": ParagraphStyle("title", _BODY, fontName=BOLD, fontSize=19, leading=24),
    "section": ParagraphStyle("section", _BODY, fontName=BOLD, fontSize=13, leading=17, spaceBefore=12),
    "subsection": ParagraphStyle("subsection", _BODY, fontName=BOLD, fontSize=10, spaceBefore=6, spaceAfter=3),
}
# A registered font reads its file through one shared position while a document is saved.
_one_at_a_time = Lock()


@cache
def _glyphs() -> frozenset[int]:
    # The package's own list of files is made by a glob, which finds none under a folder such as "AFC [test]".
    files = {REGULAR: "Roboto-Regular.ttf", BOLD: "Roboto-Bold.ttf"}
    fonts = [TTFont(name, str(Path(font_directory, file))) for name, file in files.items()]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset.intersection(*(frozenset(font.face.charToGlyph) for font in fonts))


class Paper:
    """A PDF that is built up from sections, paragraphs and tables."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._has_unprintable = False
        self._story: list[Any] = []
        self._sections = 0

    def printable(self, text: str) -> str:
        """The text with the code of each character that the font lacks in its place, as in [U+6771]."""
        glyphs = _glyphs()
        text = " ".join(unicodedata.normalize("NFC", text).split())
        shown = "".join(letter if ord(letter) in glyphs else f"[U+{ord(letter):04X}]" for letter in text)
        self._has_unprintable |= shown != text
        return shown

    def add(self, flowable: Any) -> None:
        self._story += [flowable, Spacer(0, 7)]

    def add_page(self, flowable: Any) -> None:
        self._story += [flowable, PageBreak()]

    def say(self, text: str, style: str = "body") -> None:
        self._story.append(self.paragraph(text, STYLES[style]))

    def section(self, title: str, room_pt: float = 110) -> None:
        """A numbered heading, on a new page unless there is that much room for what follows."""
        self._sections += 1
        heading = self.paragraph(f"{self._sections}. {title}", STYLES["section"])
        heading.outline_title = f"{self._sections}. {title}"
        self._story += [CondPageBreak(room_pt), heading]

    def subsection(self, title: str, room_pt: float = 70) -> None:
        self._story.append(CondPageBreak(room_pt))
        self.say(title, "subsection")

    def items(self, lines: Iterable[str]) -> None:
        for line in lines:
            self._story.append(self.paragraph(line, STYLES["item"], bulletText="•"))

    def lines_to_fill(self, captions: Sequence[str]) -> list[Any]:
        """Blank lines side by side, for a pen."""
        cells = [cell for caption in captions for cell in (caption, "")][:-1]
        line_pt = (WIDTH_PT - _GAP_PT * (len(captions) - 1)) / len(captions)
        style = [
            ("FONT", (0, 0), (-1, 0), REGULAR, _DENSE_CELL.fontSize),
            ("TEXTCOLOR", (0, 0), (-1, 0), MUTED),
            ("LEFTPADDING", (0, 0), (-1, 0), 0),
            *(("LINEABOVE", (column, 0), (column, 0), 0.5, MUTED) for column in range(0, len(cells), 2)),
        ]
        widths = [line_pt if cell else _GAP_PT for cell in cells]
        return [Spacer(0, 22), Table([cells], colWidths=widths, style=style, hAlign="LEFT")]

    def table(
        self, columns: Sequence[tuple[str, float]], rows: Iterable[Sequence[str]], *, dense: bool = False
    ) -> None:
        """`columns` are (heading, share of the width). A heading that starts with ">" is set to the right."""
        unit_pt = WIDTH_PT / sum(share for _, share in columns)
        widths = [share * unit_pt for _, share in columns]
        right = [heading.startswith(">") for heading, _ in columns]
        headings = [heading.removeprefix(">") for heading, _ in columns]
        body = _DENSE_CELL if dense else _CELL
        head = ParagraphStyle("head", body, fontName=BOLD, textColor=MUTED)
        cells = [
            [self._cell(*cell, body if number else head) for cell in zip(row, widths, right, strict=True)]
            for number, row in enumerate([headings, *rows])
        ]
        whole = (0, 0), (-1, -1)
        style = [
            ("FONT", *whole, REGULAR, body.fontSize, body.leading),
            ("TEXTCOLOR", *whole, INK),
            ("VALIGN", *whole, "TOP"),
            ("LINEBELOW", *whole, 0.3, LINE),
            ("LINEBELOW", (0, 0), (-1, 0), 0.7, MUTED),
            *((side, *whole, 3) for side in ("LEFTPADDING", "RIGHTPADDING")),
            *((side, *whole, 0.7 if dense else 2) for side in ("TOPPADDING", "BOTTOMPADDING")),
            *(("RIGHTPADDING", (column, 0), (column, -1), 6) for column, is_right in enumerate(right) if is_right),
            *(("ALIGN", (column, 0), (column, -1), "RIGHT") for column, is_right in enumerate(right) if is_right),
        ]
        self.add(Table(cells, colWidths=widths, style=style, repeatRows=1, splitInRow=1))

    def to_pdf(self) -> bytes:
        footer = self.printable(self.title)
        if self._has_unprintable:
            footer += ". A character that the font lacks is printed as its Unicode number, [U+…]."

        def draw_footer(canvas: Any, document: Any) -> None:
            canvas.setFont(REGULAR, 8)
            canvas.setFillColor(MUTED)
            canvas.drawString(MARGIN_PT, 30, footer)
            canvas.drawRightString(_PAGE_COUNT_X_PT, 30, f"Page {document.page} ")
            canvas.doForm("page_count")

        out = BytesIO()
        margins = dict.fromkeys(
            ("leftMargin", "rightMargin", "topMargin", "bottomMargin"), MARGIN_PT - _FRAME_PADDING_PT
        )
        document = _Document(out, pagesize=LETTER, title=self.title, author="AFC", lang="en", **margins)
        with _one_at_a_time:
            document.build(self._story, onFirstPage=draw_footer, onLaterPages=draw_footer, canvasmaker=_Canvas)
        return out.getvalue()

    def paragraph(self, text: str, style: Any, **options: str) -> Any:
        return Paragraph(escape(self.printable(text)), style, **options)

    def _cell(self, text: str, width_pt: float, is_right: bool, style: Any) -> Any:
        # A plain string is set many times as fast as a paragraph, but does not wrap.
        shown = self.printable(text)
        if style.fontName == REGULAR and pdfmetrics.stringWidth(shown, REGULAR, style.fontSize) <= width_pt - (
            9 if is_right else 6
        ):
            return shown
        return self.paragraph(text, ParagraphStyle("right", style, alignment=TA_RIGHT) if is_right else style)


class _Canvas(Canvas):  # type: ignore[misc]
    def save(self) -> None:
        """Every footer refers to one form, which can be drawn only when the pages are counted."""
        pages = self.getPageNumber() - 1
        self.beginForm("page_count")
        self.setFont(REGULAR, 8)
        self.setFillColor(MUTED)
        self.drawString(_PAGE_COUNT_X_PT, 30, f"of {pages}")
        self.endForm()
        super().save()


class _Document(SimpleDocTemplate):  # type: ignore[misc]
    def afterFlowable(self, flowable: Any) -> None:
        """Give each section a bookmark."""
        if title := getattr(flowable, "outline_title", ""):
            self.canv.bookmarkPage(title)
            self.canv.addOutlineEntry(title, title)
