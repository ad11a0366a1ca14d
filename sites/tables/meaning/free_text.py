"""What a row's use and notes say: its emission, a likely coverage, that it is gone, or what no column states."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from sites.base.values.patterns import regex
from sites.base.values.text import quoted, squashed
from sites.stations.fields import FIELDS
from sites.tables.layout import Layout
from sites.tables.meaning.shared_antennas import settle_shared_antennas
from sites.tables.table import (
    COVERAGE_FROM_USE,
    REMOVED,
    Answers,
    Question,
    Remark,
    Row,
    Table,
    checked_answer,
    rows_named,
    text_of,
)

_EMISSIONS = {
    "acars": regex(r"\b(?:acars|poa)\b", re.I),
    "vdl2": regex(r"\bvdl(?:[ -]?(?:mode|m)?[ -]?(?:2|ii))?\b(?![ -]?(?:mode|m)?[ -]?[0-9]\b)", re.I),
}
_BESIDE_AN_EMISSION = regex(r"\b(?:data|link|datalink|ground|station|only|primary|secondary|base|csc)\b|\W", re.I)
_COVERAGES = {
    "ramp": regex(r"(?:(?:ramp|apron|de-? ?ic(?:e|ing)|push-?back|tow(?:ing)?)(?: control)?[ /,&.]*)+", re.I),
    "helicopter": regex(r"heli(?:copters?)?", re.I),
}
_AIR_BAND = regex(r"\D*1[1-3][0-9]")
_CHANNEL = regex(r"[0-9]{3}(?:[.,][0-9]+)?")
_GONE = regex(
    r"(?:^|[;,.(*] ?| - )(?:(?:station|radio|site) )?(?:was |is )?"
    r"(?:removed|decommissioned|decom|retired|dismantled|deleted|cancell?ed|abandoned|inactive|discontinued|vacated"
    r"|gone|not in (?:use|service)|out of (?:use|service)|off(?: the)?[ -]air|no longer (?:used|in use|in service))"
    r"(?= ?$| ?[^a-z ]| (?:in|on|as of|since|by|per|from|stations|radios|sites|[a-z]{3,9}\.? [0-9]{2,4})\b)",
    re.I,
)
_BACK = regex(r"re-?install|restored|reinstated|reactivated|back (?:in|on)", re.I)
_FALSE_CLEAR = "a study can be clear where it should not be."
# What a note may claim, and what follows from not believing it.
_CLAIMS = (
    (
        "",
        regex(r"\b(?:amp|amplifier|pre-?amp\w*|booster|yagi|high[ -]gain|[0-9]+ ?(?:w|watts?|dbi|dbd))\b", re.I),
        f"an amplifier, a power or a gain. Only the columns count: if they leave it out, {_FALSE_CLEAR}",
    ),
    (
        "",
        regex(r"(?<![0-9.])(?:1[1-3][0-9]|4[56][0-9])\.[0-9]{1,4}\b"),
        f"a frequency. Only those in the columns of frequencies are studied: if it is in use, {_FALSE_CLEAR}",
    ),
    (
        "",
        regex(r"\b(?:moved|relocated|raised|lowered)\b", re.I),
        f"a move. Only the columns count: if they give the old place, {_FALSE_CLEAR}",
    ),
    (
        "",
        regex(r"\b(?:a?msl|sea level|in met(?:re|er)s|dbm)\b", re.I),
        f"sea level or of a unit. Only the columns count: if a figure there is meant that way, {_FALSE_CLEAR}",
    ),
    (
        "filters",
        regex(r"(?<!no )\b(?:cavit(?:y|ies)|filter(?:s|ed)?|isolator|circulator|notch)\b", re.I),
        "a filter. None is counted, so a study may show a conflict that it cures. Name its type in a column “Filters”.",
    ),
)
_WORDED = ("notes", "use", "location", "status")


def read_free_text(table: Table, layout: Layout, answers: Answers) -> None:
    """Act on what the rows say in words, ask where that would lower protection, and name what is not believed."""
    _settle_removed(table, layout, checked_answer(answers.removed, "removed", REMOVED))
    headers = table.headers_by_field
    for row in table.rows:
        _read_emission(row, table, headers)
    _suggest_coverage(table, checked_answer(answers.coverage_from_use, "coverage_from_use", COVERAGE_FROM_USE))
    settle_shared_antennas(table, answers.shared_antennas)
    table.notices += _unbelieved(table.rows)
    if table.questions:
        table.rows = []


def _texts(row: Row, fields: Sequence[str]) -> list[str]:
    extra = row.values.get("extra", {})
    cells = [*map(row.values.get, fields), *extra.values()]
    return [text_of(cell[:500]) for cell in cells if cell and isinstance(cell, str)]


@lru_cache(maxsize=1024)
def _says_gone(text: str) -> bool:
    return bool(_GONE.search(text)) and not _BACK.search(text)


def _gone_rows(table: Table, layout: Layout) -> dict[int, str]:
    """By row, the words that say so: its own, or its section's heading."""
    gone, heading = {}, ""
    headings = sorted(layout.headings.items(), reverse=True)
    for row in table.rows:
        while headings and headings[-1][0] < row.number:
            heading = text if _says_gone(text := headings.pop()[1]) else ""
        if words := next(filter(_says_gone, _texts(row, (*_WORDED, "name"))), heading):
            gone[row.number] = words
    return gone


def _settle_removed(table: Table, layout: Layout, answer: str) -> None:
    if not (gone := _gone_rows(table, layout)):
        return
    by_status = [row for row in table.rows if _says_gone(text_of(row.values.get("status", ""))[:500])]
    if answer == "leave-out":
        table.rows = [row for row in table.rows if row.number not in gone]
        table.set_aside += [Remark(number, "", f"It is marked {quoted(words)}.") for number, words in gone.items()]
        return
    if answer:
        for row in by_status:
            row.values["status"] = ""
        return
    words = ", ".join(map(quoted, list(dict.fromkeys(gone.values()))[:5]))
    marked = f"{rows_named(list(gone))} {'is' if len(gone) == 1 else 'are'} marked {words}."
    choices = {"keep": "Keep: the channel stays taken", "leave-out": "Leave out: it is gone"}
    question = Question("removed", f"{marked} Is such a station kept?", choices)
    if by_status:  # a status must be active or proposed, so there is no reading to fall back on
        table.questions.append(question)
    else:
        table.suggestions.append(question)
        message = f"{marked} Such a station counts as on the air, unless you leave it out."
        table.notices.append(Remark(None, "", message))


@lru_cache(maxsize=1024)
def _emissions_in(text: str) -> tuple[str, ...]:
    return tuple(emission for emission, pattern in _EMISSIONS.items() for _ in pattern.findall(text))


def _without_emissions(text: str) -> str:
    for pattern in _EMISSIONS.values():
        text = pattern.sub("", text)
    return re.sub(r"\( ?\)", "", text).strip(" -,")


def _read_emission(row: Row, table: Table, headers: Mapping[str, str]) -> None:
    """Take the emission from "130.025 ACARS", or from the use where the table has no column of emissions."""
    values = row.values
    cell = text_of(values["frequency_mhz"])
    use = "" if "emission" in headers else text_of(values.get("use", ""))
    in_cell, in_use = _emissions_in(cell[:500]), _emissions_in(use[:500])
    if in_cell:
        values["frequency_mhz"] = _without_emissions(cell)
        is_partial = len(_CHANNEL.findall(values["frequency_mhz"])) > len(in_cell)
    elif in_use:
        is_partial = bool(_BESIDE_AN_EMISSION.sub("", _without_emissions(use)))  # as in "voice and ACARS"
    else:
        return
    stated = text_of(values.get("emission", ""))
    named = {*in_cell, *in_use, *([FIELDS["emission"].spellings.get(squashed(stated), "")] if stated else [])}
    if len(named) == 1 and not is_partial:
        values["emission"] = named.pop()
    else:
        message = f"{quoted(cell if in_cell else use)} does not give the whole radio one emission, and sets none."
        table.notices.append(Remark(row.number, headers["frequency_mhz" if in_cell else "use"], message))


def _suggest_coverage(table: Table, answer: str) -> None:
    """A coverage protects a receiver less, so a use only suggests one."""
    headers = table.headers_by_field
    if "use" not in headers or "coverage" in headers or answer == "no":
        return
    found = [
        (row, coverage)
        for row in table.rows
        for coverage, pattern in _COVERAGES.items()
        if pattern.fullmatch(text_of(row.values["use"])[:60]) and _AIR_BAND.match(text_of(row.values["frequency_mhz"]))
    ]
    if not found:
        return
    uses = ", ".join(map(quoted, list(dict.fromkeys(text_of(row.values["use"]) for row, _ in found))[:5]))
    labels = " or ".join(dict.fromkeys(quoted(FIELDS["coverage"].labelled_choices[coverage]) for _, coverage in found))
    count = f"{len(found):,} row{'' if len(found) == 1 else 's'}"
    suggests = f"In {count} the use ({uses}) suggests the coverage {labels}."
    if answer:
        for row, coverage in found:
            row.values["coverage"] = coverage
        table.notices.append(Remark(None, headers["use"], f"{suggests} It was set, as you asked."))
        return
    text = f"{suggests} Such a receiver is not protected for aircraft farther away. Is it to be set?"
    choices = {"yes": "Yes: these radios talk to no aircraft farther away", "no": "No: set no coverage"}
    table.suggestions.append(Question("coverage_from_use", text, choices))
    message = f"{suggests} That lowers protection, so it is set only if you ask."
    table.notices.append(Remark(None, headers["use"], message))


def _unbelieved(rows: Sequence[Row]) -> Iterator[Remark]:
    """One notice for each kind of claim, unless the row's own column states it."""
    notes = [(row, " | ".join(texts)) for row in rows if (texts := _texts(row, ("notes", "location")))]
    for field, pattern, consequence in _CLAIMS:
        claimed = {text for text in {text for _, text in notes} if pattern.search(text)}
        numbers = [row.number for row, text in notes if text in claimed and not _states(row, field)]
        if numbers:
            message = f"{rows_named(numbers)} speak{'s' if len(numbers) == 1 else ''} of {consequence}"
            yield Remark(None, "", message, weighty=field != "filters")  # a filter can only lessen a conflict


def _states(row: Row, field: str) -> bool:
    return text_of(row.values.get(field, "")) not in ("", text_of(row.values["name"]))
