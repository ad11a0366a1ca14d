"""Reads the loss from port to port out of a network analyser's two-port Touchstone file, of version 1 or 2."""

import codecs
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sites.base.inputs import MAX_SWEEP_BYTES
from sites.base.values.text import quoted
from sites.errors import InputError

_HZ_PER_UNIT = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_KEYWORD = re.compile(r"\[([^\]]*)\]\s*(.*)")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?", re.I)
_POINTS_COMMENT = re.compile(r"\s*!\s*(?:number of )?points\s*[:=]\s*([0-9]{1,9})\s*", re.I)
_NOISE_NUMBERS = 5
_ONE_PORT = "This is a one-port file, which holds only a reflection. Measure S21, and save it as a .s2p file."


class Line(NamedTuple):
    number: int
    words: list[str]


@dataclass
class _File:
    """A file's lines of data, and what it says of them. The defaults are those of the format."""

    hz_per_unit: float = 1e9
    number_format: str = "ma"
    numbers_per_point: int = 9  # the frequency, then S11, S21, S12 and S22 as two numbers each
    declared_points: int | None = None
    noted_points: int = 0  # version 1 has no keyword for the count, and some analysers give it in a comment
    lines: list[Line] = field(default_factory=list)


def read_touchstone(content: bytes | str) -> list[tuple[float, float]]:
    """Read (frequency in Hz, loss in dB) points. Where both directions were measured, the lesser loss counts."""
    if len(content) > MAX_SWEEP_BYTES:
        raise InputError(f"The file is larger than {MAX_SWEEP_BYTES // 10**6} MB. Save the sweep with fewer points.")
    file = _parse(content if isinstance(content, str) else _decode(content))
    rows = _rows(file)
    # As the lesser counts, it does not matter which of the two columns is S21. An analyser that measures one way
    # writes zeros for the other, even where a zero would mean 0 dB.
    columns = [at for at in range(3, file.numbers_per_point - 2, 2) if any(any(row[at : at + 2]) for _, row in rows)]
    if not columns:
        raise InputError("S21 and S12 are zero throughout, so nothing was measured from one port to the other.")
    points = []
    for number, row in rows:
        loss_db = min(_loss_db(row[at], row[at + 1], file.number_format, number) for at in columns)
        if loss_db == math.inf:
            raise InputError(f"Line {number}: the transmission is exactly zero, which is no measurement.")
        points.append((row[0] * file.hz_per_unit, loss_db))
    return points


def format_span(low_hz: float, high_hz: float) -> str:
    low, high = (f"{hz / 1e6:,.3f}".rstrip("0").rstrip(".") for hz in (low_hz, high_hz))
    return f"{low} to {high} MHz"


def _decode(data: bytes) -> str:
    """Only comments hold more than ASCII, so a wrong guess of the code page changes no figure."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    return data.decode("utf-8", "replace")


def _parse(text: str) -> _File:
    file, section, has_options = _File(), "network data", False
    for number, whole in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
        line = whole.partition("!")[0].replace("\ufeff", "").replace("\x1a", "").strip()
        if noted := _POINTS_COMMENT.fullmatch(whole):
            file.noted_points = int(noted[1])
        elif keyword := _KEYWORD.fullmatch(line):
            name = " ".join(keyword[1].lower().replace("_", " ").split())
            if section != "begin information" or name == "end information":
                section = name
                _read_keyword(file, name, keyword[2])
        elif line.startswith("#"):
            if has_options and file.lines:
                raise InputError(f"Line {number} begins a second sweep. Save each in a file of its own.")
            if not has_options:
                _read_options(file, line[1:].lower().split())
            has_options = True
        elif section == "reference":
            _require_50_ohms(line.split())
        elif line and section == "network data":
            file.lines.append(Line(number, line.split()))
    if not file.lines or not (has_options or _NUMBER.fullmatch(file.lines[0].words[0])):
        raise InputError("The file holds no Touchstone data. Save the sweep from the analyser as a .s2p file.")
    return file


def _read_options(file: _File, words: list[str]) -> None:
    remaining = iter(words)
    for word in remaining:
        if word in _HZ_PER_UNIT:
            file.hz_per_unit = _HZ_PER_UNIT[word]
        elif word in ("db", "ma", "ri"):
            file.number_format = word
        elif word in ("y", "z", "h", "g"):
            raise InputError(f"The file holds {word.upper()}-parameters. Save the sweep as S-parameters.")
        elif word.startswith("r"):
            _require_50_ohms([word[1:] or next(remaining, "50")])
        elif _NUMBER.fullmatch(word):
            _require_50_ohms([word])  # version 1.1 gives one for each port
        elif word != "s":
            raise InputError(
                f"The option line, which begins with #, holds {quoted(word)}, which is no Touchstone option."
            )


def _read_keyword(file: _File, name: str, value: str) -> None:
    if name == "number of ports" and value != "2":
        raise InputError(
            _ONE_PORT if value == "1" else f"The file has {quoted(value)} ports. Save two, as a .s2p file."
        )
    if name == "number of frequencies":
        if not re.fullmatch(r"[0-9]{1,9}", value):
            raise InputError(f"[Number of Frequencies] is {quoted(value)}, which is no count.")
        file.declared_points = int(value)
    elif name == "matrix format" and value.lower() in ("lower", "upper"):
        file.numbers_per_point = 7
    elif name == "reference":
        _require_50_ohms(value.split())
    elif name == "mixed-mode order":
        raise InputError("The file holds mixed-mode parameters. Save the sweep as plain S-parameters.")


def _require_50_ohms(words: Sequence[str]) -> None:
    for word in words:
        if not _NUMBER.fullmatch(word) or float(word.replace(",", ".")) != 50:
            raise InputError(f"The file's reference is {quoted(word)} ohms. Save it for 50 ohms, as the radios have.")


def _rows(file: _File) -> list[tuple[int, list[float]]]:
    """Each point's first line and its numbers. A point begins on a new line, and may run over several."""
    lines, width = file.lines, file.numbers_per_point
    if all(len(line.words) == 3 for line in lines[:-1] or lines):
        raise InputError(_ONE_PORT)
    rows: list[tuple[int, list[float]]] = []
    row: list[float] = []
    for line in lines:
        if not row:
            first_line = line.number
        if line is lines[-1] and not _NUMBER.fullmatch(line.words[-1]) and line.words[-1][-1] in "eE+-.":
            raise _cut_short(f"line {line.number} breaks off", rows, file)
        numbers = [_number(word, line.number) for word in line.words]
        if not row and rows and len(numbers) == _NOISE_NUMBERS and numbers[0] <= rows[-1][1][0]:
            _require_only_noise(lines, line.number)
            break
        row += numbers
        if len(row) > width:
            raise InputError(
                f"Line {first_line}: a point of a two-port file has {width} numbers, and this one has not. "
                "The file is damaged, or is no .s2p file."
            )
        if len(row) == width:
            rows.append((first_line, row))
            row = []
    if row:
        raise _cut_short(f"line {lines[-1].number} breaks off", rows, file)
    declared = max(file.noted_points, len(rows)) if file.declared_points is None else file.declared_points
    if len(rows) != declared:
        counts = f"it declares {declared:,} points and holds {len(rows):,}"
        raise (
            _cut_short(counts, rows, file) if len(rows) < declared else InputError(f"The file is damaged: {counts}.")
        )
    return rows


def _require_only_noise(lines: Sequence[Line], first: int) -> None:
    """In version 1 nothing but a fall in frequency marks where the noise figures begin."""
    if any(len(line.words) != _NOISE_NUMBERS for line in lines if line.number > first):
        raise InputError(f"Line {first}: the frequencies must rise.")


def _cut_short(how: str, rows: Sequence[tuple[int, list[float]]], file: _File) -> InputError:
    covered = "It holds no whole point."
    if rows:
        covered = f"What is whole covers {format_span(*(rows[at][1][0] * file.hz_per_unit for at in (0, -1)))}."
    return InputError(f"The file is cut short: {how}. {covered} Save or copy it again.")


def _number(word: str, line_number: int) -> float:
    value = float(word.replace(",", ".")) if _NUMBER.fullmatch(word) else math.nan
    if not math.isfinite(value):
        raise InputError(f"Line {line_number}: {quoted(word)} is not a finite number.")
    return value


def _loss_db(first: float, second: float, number_format: str, line_number: int) -> float:
    if number_format == "db":
        return -first
    magnitude = math.hypot(first, second) if number_format == "ri" else first
    if magnitude < 0:
        raise InputError(f"Line {line_number}: a magnitude is negative. Should the option line say DB or RI?")
    return -20 * math.log10(magnitude) if magnitude else math.inf
