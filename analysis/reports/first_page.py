"""Fitting ranked blocks of text on one page. What does not fit is counted there, and left to the appendix."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import KeepInFrame, Spacer, Table

from analysis.reports.paper import ACCENT, BOLD, HEIGHT_PT, LINE, MUTED, STYLES, TONES, WIDTH_PT, Paper

LONGEST_NAME = 48  # as printed, where a character that the font lacks takes eight
_MOST_LINES = 4
_LABEL_PT, _GAP_PT = 78, 7
_TEXT_PT = WIDTH_PT - _LABEL_PT
_TEXT = ParagraphStyle("text", STYLES["body"], fontSize=8.5, leading=10.5, spaceAfter=0)
_STRONG = ParagraphStyle("strong", _TEXT, fontName=BOLD)
_LABEL = ParagraphStyle("label", _STRONG, textColor=ACCENT)
_NOTE = ParagraphStyle("note", _TEXT, fontSize=7.5, leading=9.2, textColor=MUTED)
_HEADLINE = ParagraphStyle("headline", _STRONG, fontSize=14, leading=18, spaceAfter=2)
_VERDICT = ParagraphStyle("verdict", _TEXT, fontSize=10, leading=13)
_TITLE = ParagraphStyle("title", _STRONG, fontSize=17, leading=22)
_WHOLE = (0, 0), (-1, -1)
_BARE = [("VALIGN", *_WHOLE, "TOP"), ("LEFTPADDING", *_WHOLE, 0), ("RIGHTPADDING", *_WHOLE, 0)]


@dataclass(frozen=True)
class Block:
    """One question's answer, as rows with the weightiest first. Without `columns`, a row is one sentence."""

    title: str
    rows: Sequence[Sequence[str]]
    columns: Sequence[tuple[str, float]] = ()  # (heading, share of the width)
    lead: str = ""  # above the rows
    rest: Callable[[int], str] | None = None  # given how many rows are shown, what is left out and where it is
    has_a_section: bool = False  # which lists all that is left out
    least: int = 1  # rows that are shown however full the page is
    strong: bool = False

    def left_out(self, shown: int) -> str:
        if self.rest:
            return self.rest(shown)
        return f"And {len(self.rows) - shown:,} more: see appendix 1." if shown < len(self.rows) else ""


def sentences(lines: Iterable[str]) -> list[tuple[str]]:
    return [(line,) for line in lines if line]


class FirstPage:
    """Sets the page. Long `names` are shortened first, so that a sentence keeps its end."""

    def __init__(self, paper: Paper, names: Iterable[str]) -> None:
        self._paper = paper
        self._clips = 0
        self._short: dict[str, str] = {}
        for name in sorted(set(names)):
            if len(paper.printable(name)) > LONGEST_NAME and (short := self._ends(name)) not in self._short.values():
                self._short[name] = short
        self._long = re.compile("|".join(map(re.escape, sorted(self._short, key=len, reverse=True))) or "(?!)")

    def write(
        self, facts: Sequence[str], headline: str, verdict: str, tone: str, blocks: Sequence[Block]
    ) -> list[Block]:
        """Add the page to the paper. It gives back the blocks that the appendix has to print whole."""
        blocks = [block for block in blocks if block.rows or block.lead]
        head = [
            self._text(self._paper.title, _TITLE, WIDTH_PT, 1),
            *(self._text(line, _NOTE, WIDTH_PT, 2) for line in facts),
            Spacer(0, 6),
            self._banner(headline, verdict, tone),
            Spacer(0, 5),
        ]
        closing = "The rest of this report is an appendix. It has in full whatever “…” shortens here."
        foot = [
            Spacer(0, 3),
            self._text(closing, _NOTE, WIDTH_PT),
            *self._paper.lines_to_fill(["Checked by", "Signature", "Date"]),
        ]
        shown = self._rows_that_fit(blocks, HEIGHT_PT - sum(map(_height_pt, (*head, *foot))))
        body, abridged = [], []
        for block, count in zip(blocks, shown, strict=True):
            clips = self._clips
            body.append(self._block(block, count))
            if self._clips > clips or (count < len(block.rows) and not block.has_a_section):
                abridged.append(block)
        # Should even the least of every block be too much, the type shrinks.
        self._paper.add_page(KeepInFrame(WIDTH_PT, HEIGHT_PT, [*head, *body, *foot], mode="shrink"))
        return abridged

    def _rows_that_fit(self, blocks: Sequence[Block], room_pt: float) -> list[int]:
        """The blocks take a further row in turn, so that no long list crowds out another."""
        shown = [min(block.least, len(block.rows)) for block in blocks]
        heights = [_height_pt(self._block(*one)) for one in zip(blocks, shown, strict=True)]
        growing = list(range(len(blocks)))
        while growing := [place for place in growing if shown[place] < len(blocks[place].rows)]:
            for place in tuple(growing):
                height_pt = _height_pt(self._block(blocks[place], shown[place] + 1))
                if sum(heights) - heights[place] + height_pt > max(room_pt, sum(heights)):
                    growing.remove(place)
                else:
                    shown[place], heights[place] = shown[place] + 1, height_pt
        return shown

    def _banner(self, headline: str, verdict: str, tone: str) -> Any:
        colour, tint = TONES[tone]
        style = [
            ("BACKGROUND", *_WHOLE, tint),
            ("LINEBEFORE", *_WHOLE, 3, colour),
            *((side, *_WHOLE, 8) for side in ("LEFTPADDING", "RIGHTPADDING", "TOPPADDING", "BOTTOMPADDING")),
        ]
        lines = [self._text(headline, _HEADLINE, WIDTH_PT - 16), self._text(verdict, _VERDICT, WIDTH_PT - 16, 8)]
        return Table([[lines]], colWidths=[WIDTH_PT], style=style, hAlign="LEFT")

    def _block(self, block: Block, count: int) -> Any:
        columns = block.columns or [("", 1)]
        widths = [_TEXT_PT * share / sum(share for _, share in columns) for _, share in columns]

        def cells(row: Sequence[str], style: Any) -> list[Any]:
            return [self._text(text, style, width - _GAP_PT) for text, width in zip(row, widths, strict=True)]

        rows = [cells(row, _STRONG if block.strong else _TEXT) for row in block.rows[:count]]
        content = [self._text(block.lead, _TEXT, _TEXT_PT), Spacer(0, 2)] if block.lead else []
        if rows:
            headings = [cells([heading for heading, _ in block.columns], _NOTE)] if block.columns else []
            padding = [("RIGHTPADDING", *_WHOLE, _GAP_PT), ("TOPPADDING", *_WHOLE, 0), ("BOTTOMPADDING", *_WHOLE, 2)]
            content.append(Table([*headings, *rows], colWidths=widths, style=[*_BARE, *padding]))
        if left_out := block.left_out(count):
            content.append(self._text(left_out, _STRONG, _TEXT_PT))
        style = [*_BARE, ("LINEBELOW", *_WHOLE, 0.4, LINE), ("RIGHTPADDING", (0, 0), (0, 0), _GAP_PT)]
        label = self._paper.paragraph(block.title, _LABEL)
        return Table([[label, content]], colWidths=[_LABEL_PT, _TEXT_PT], style=style, hAlign="LEFT")

    def _text(self, text: str, style: Any, width_pt: float, most_lines: int = _MOST_LINES) -> Any:
        text = self._long.sub(lambda name: self._short[name[0]], text)
        paragraph = self._paper.paragraph(text, style)
        while (lines := round(paragraph.wrap(width_pt, HEIGHT_PT)[1] / style.leading)) > most_lines:
            self._clips += 1
            text = text[: len(text) * most_lines // lines]
            words = text.rpartition(" ")[0]  # half a number would be another number
            text = words if len(words) > len(text) / 2 else text
            paragraph = self._paper.paragraph(f"{text} …", style)
        return paragraph

    def _ends(self, name: str) -> str:
        """Names that begin alike mostly differ at the end, so both ends stay."""
        ends = (f"{name[:kept]}…{name[-kept:]}" for kept in range(LONGEST_NAME // 2, 0, -1))
        return next(short for short in ends if len(self._paper.printable(short)) <= LONGEST_NAME)


def write_whole(paper: Paper, block: Block) -> None:
    """Print a block in the appendix."""
    paper.subsection(block.title)
    if block.lead:
        paper.say(block.lead)
    if block.columns and block.rows:
        paper.table(block.columns, block.rows)
    else:
        paper.items(row[0] for row in block.rows)


def _height_pt(flowable: Any) -> float:
    return float(flowable.wrap(WIDTH_PT, HEIGHT_PT)[1])
