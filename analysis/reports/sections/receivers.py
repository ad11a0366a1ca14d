"""The report's receivers: who is disturbed and for how long, what to measure, and what a verdict rests on."""

from collections.abc import Collection, Sequence

from analysis.reports.paper import Paper
from analysis.rf.inputs import Snapshot
from analysis.rf.results import StudyResult
from analysis.studies.display.basis import FilledIn, basis_of
from analysis.studies.display.receivers import ReceiverLine, lead_and_rest, measuring, rest_sentence

MOST_RECEIVERS = 25


def write_lead(paper: Paper, snapshot: Snapshot, lines: Sequence[ReceiverLine]) -> None:
    """The handful of receivers that a reader must know of, each in a sentence."""
    groups, rest = lead_and_rest(snapshot, lines)
    for title, its in groups.items():
        paper.subsection(title)
        rows = ((_receiver(line), f"{line.sentence}.", line.sounds_like, line.cause) for line in its)
        paper.table([("Receiver", 3), ("What would happen", 7), ("Sounds like", 2.4), ("Mostly from", 4.5)], rows)
    if rest:
        paper.say(f"{rest_sentence(rest, more=bool(groups))} See Findings.")


def write_measuring(paper: Paper, snapshot: Snapshot, result: StudyResult) -> None:
    if advice := measuring(result, snapshot):
        paper.subsection("What to measure")
        paper.say(advice.sentence)
        paper.items(advice.pairs)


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


def _receiver(line: ReceiverLine) -> str:
    return f"{line.station}: {line.excess if line.state == 'conflict' and line.excess else line.badge.lower()}"
