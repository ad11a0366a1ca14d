"""The report's receivers: who is disturbed and for how long, what to measure, and what a verdict rests on."""

from collections.abc import Collection, Sequence

from analysis.reports.first_page import Block, sentences
from analysis.reports.paper import Paper
from analysis.rf.inputs import Snapshot
from analysis.rf.results import StudyResult
from analysis.studies.display.basis import FilledIn, basis_of
from analysis.studies.display.receivers import ReceiverLine, lead_and_rest, measuring, rest_sentence
from analysis.studies.display.wording import listed

MOST_RECEIVERS = 25
_LONGEST_CAUSE = 60


def affected_block(
    snapshot: Snapshot, result: StudyResult, lines: Sequence[ReceiverLine], accepted: Collection[str]
) -> Block:
    """The handful of receivers that a reader must know of, each in a sentence, and a count of the others."""
    groups, others = lead_and_rest(snapshot, [line for line in lines if line.station not in accepted])
    leading = [line for its in groups.values() for line in its]
    control = {station.name for station in snapshot.stations if station.service == "atc"}

    def rest(shown: int) -> str:
        if not (left := [*leading[shown:], *others]):
            return ""
        towers = listed(line.station for line in left if line.station in control and line.state == "conflict")
        among = f" Air traffic control has conflicts at {towers}." if towers else ""
        return f"{rest_sentence(left, more=bool(shown))}{among} See appendix 4."

    lead = ""
    if accepted:
        lead = f"Only accepted conflicts disturb {listed(sorted(accepted), most=5)}."
    elif not leading and not others and result.verdict != "conflicts":
        lead = f"The study found no receiver that would be {'worse off' if snapshot.replaced else 'disturbed'}."
    if not result.complete:
        lead += " The study is incomplete, so it may miss some who are affected."
    rows = [(_receiver(line), f"{line.sentence}.", _cause(line)) for line in leading]
    columns = [("Receiver", 3), ("What would happen", 5.5), ("Mostly from", 2.8)]
    return Block("Who is affected, and how long", rows, columns, lead.strip(), rest, has_a_section=True, least=2)


def measuring_block(snapshot: Snapshot, result: StudyResult, *, is_wanted: bool) -> Block:
    title, advice = "What to measure", measuring(result, snapshot)
    if not is_wanted:
        return Block(title, [], lead="Nothing, on this report.")
    if advice is None:
        return Block(title, [], lead="The study names no pair of antennas to measure.")
    return Block(title, sentences(advice.pairs), lead=advice.sentence)


def write_basis(
    paper: Paper, snapshot: Snapshot, result: StudyResult, engine_version: str, filled_in: FilledIn
) -> None:
    basis = basis_of(snapshot, result, engine_version, filled_in)
    paper.subsection("What was checked")
    paper.say(basis.checked)
    if basis.assumed:
        paper.subsection("What was assumed")
        paper.items(basis.assumed)
    if basis.closest:
        paper.subsection("The closest call")
        paper.say(basis.closest)


def write_receivers(paper: Paper, lines: Sequence[ReceiverLine], accepted: Collection[str]) -> None:
    """One line for each receiver that is not clear, into which its warnings are folded."""
    told = [line for line in lines if line.state != "clear"]
    if not told:
        return
    # However long the list, no receiver with a conflict is left out.
    shown = told[: max(MOST_RECEIVERS, sum(line.state == "conflict" for line in told))]
    is_timed = any(line.seconds is not None for line in told)
    times = [(">Disturbed, s", 1.9), (">If the roof reflects, s", 1.9), (">Worst finding", 2.6)] if is_timed else []
    paper.subsection("By receiver")
    rows = (
        (
            *(line.station, "Accepted" if line.station in accepted else line.badge),
            *((seconds_text(line.seconds), seconds_text(line.cautious_seconds), line.excess) if is_timed else ()),
            *(line.counts, ", ".join(line.sources)),
        )
        for line in shown
    )
    paper.table([("Receiver", 3.8), ("State", 1.6), *times, ("Findings", 3.3), ("Mostly from", 5)], rows, dense=True)
    if rest := told[len(shown) :]:
        paper.say(f"{rest_sentence(rest)} The study in AFC has them all.", "small")
    if is_timed:
        paper.say("Times are seconds in a busy hour.", "small")


def seconds_text(seconds: float | None) -> str:
    if seconds is None:
        return "–"
    return "under 1" if 0 < seconds < 0.95 else f"{seconds:,.0f}"


def _cause(line: ReceiverLine) -> str:
    return line.cause if len(line.cause) <= _LONGEST_CAUSE else listed(line.sources, most=2)


def _receiver(line: ReceiverLine) -> str:
    return f"{line.station}{' (proposed)' * line.is_proposed}: {line.badge.lower()}"
