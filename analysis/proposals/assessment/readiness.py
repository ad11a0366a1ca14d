"""Whether a proposal may be approved, what it would be approved over, and what its applicant has yet to prove."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from analysis.proposals.assessment.statement import statement_of
from analysis.proposals.models import Concurrence, Proposal
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.paths.coverage import signal_to_spare_db
from analysis.rf.paths.duty import duty_cycle
from analysis.rf.rules import fails_a_must
from analysis.studies.display.wording import listed, plural, to_confirm_clause
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline, load_result
from sites.base.figures import figure
from sites.base.radio import UNITY_GAIN_DBI


@dataclass(frozen=True)
class Readiness:
    """What stands in the way of an approval."""

    blocker: str = ""  # why nobody can approve it now
    objections: tuple[str, ...] = ()  # what only a written reason can overrule
    doubt: str = ""  # no obstacle, but whoever decides is told
    overrules_study: bool = False  # some objection is to what the study found, or a neighbour's
    notice: str = ""  # what would need a reason, if the airport held the API to it

    @property
    def is_ready(self) -> bool:
        return not self.blocker and not self.objections


def readiness_of(proposal: Proposal, *, by_api: bool = False) -> Readiness:
    """`by_api` keeps to release 1.0.0 at an airport without `strict_concurrence`."""
    study = proposal.study
    if not proposal.is_waiting or study is None:
        return Readiness("It is not waiting for a decision.")
    if proposal.is_stale:
        return Readiness(
            f"{study.what_changed} has changed since this study, which is being run again. Read the new one first."
        )
    if study.is_pending:
        return Readiness("Its study has not finished.")
    if study.status != Study.Status.DONE:
        return Readiness("Its study failed, and a failed study can never be approved.")
    objections, guesses, unagreed = _objections(proposal, study), guesses_of(study), _unagreed(proposal)
    if by_api and not proposal.airport.strict_concurrence:
        notices = [f"It has {one}. Have that corrected or confirmed, or give a reason." for one in guesses]
        notices += [f"It has {one}. Get the agreement, or give a reason." for one in unagreed]
        return Readiness("", tuple(objections), doubt_of(study), bool(objections), " ".join(notices))
    return Readiness("", (*objections, *guesses, *unagreed), doubt_of(study), bool(objections or guesses))


def guesses_of(study: Study) -> list[str]:
    """Word the objection, if any, to stations that are studied on a power, a height or an antenna nobody stated."""
    names = load_outline(study).guessed
    return [f"an assumed figure that may hide a conflict ({listed(names)})"] if names else []


def _unagreed(proposal: Proposal) -> list[str]:
    work = statement_of(proposal).unagreed if proposal.current_revision.fittings else ()
    if not work:
        return []
    owners = listed(item.owner or "an owner who is not on file" for item in work)
    return [f"work on {listed(item.station for item in work)} without the agreement of {owners}"]


def doubt_of(study: Study) -> str:
    if study.verdict != "warnings":
        return ""
    result, doubts = load_outline(study), []
    if result.in_doubt:
        doubts.append(f"{listed(result.in_doubt)} would have a conflict if the roof reflects.")
    if result.to_confirm:
        doubts.append(f"A conflict may be hidden, since {to_confirm_clause(result)}.")
    return " ".join(doubts)


def _objections(proposal: Proposal, study: Study) -> list[str]:
    objections = []
    if study.verdict == "conflicts":
        objections.append(("at least " if study.conflicts_cut else "") + plural(study.conflict_count, "conflict"))
    outline = load_outline(study)
    if outline.on_taken_channel:
        objections.append(f"a channel that is taken ({listed(outline.on_taken_channel)})")
    if not study.complete and (outline.awaiting_position or outline.left_out_rows or not outline.excused):
        objections.append("an incomplete study")
    if to_locate := outline.to_locate:
        objections.append(f"a rough position that may hide a conflict ({listed(to_locate)})")
    if study.failed_check_count and fails_a_must(load_result(study, limit=0).checks):
        objections.append("a required installation rule unmet")
    objecting = proposal.concurrences.filter(answer=Concurrence.Answer.OBJECTED, lapsed=False)
    if names := list(objecting.values_list("licensee__name", flat=True)):
        objections.append(f"an objection from {listed(names)}")
    return objections


def unproven_claims(snapshot: Snapshot) -> list[str]:
    """List the figures that flatter a study and that only the applicant vouches for."""
    return [f"{one.name} {claim}" for one in snapshot.stations if one.proposed for claim in _claims(one, snapshot)]


def _claims(station: Station, snapshot: Snapshot) -> Iterator[str]:
    for one in snapshot.unusual:
        if one.station == station.name and one.confirmed:
            yield f"has an unusual figure, which this proposal says is right. {one.message}"
    usual_db = station.radio.im_attenuation_db
    usual_duty = duty_cycle(replace(station, duty_cycle=None), snapshot.criteria)
    if station.receives and (raised_db := signal_to_spare_db([station], snapshot.criteria).item()) > 0:
        yield f"needs only {station.coverage} coverage, with a squelch to match: a limit {raised_db:.1f} dB higher."
    if station.sends in ("acars", "vdl2"):
        yield "is a data link, so sharing its channel with another is no conflict."
    if station.transmits and station.im_attenuation_db is not None and station.im_attenuation_db > usual_db:
        yield f"has {station.im_attenuation_db:g} dB of IM attenuation, where its radio type has {usual_db:g} dB."
    if station.transmits and station.duty_cycle is not None and station.duty_cycle < usual_duty:
        yield f"is on the air {station.duty_cycle:.2%} of the time, where this airport assumes {usual_duty:.0%}."
    if station.antenna.gain_dbi < UNITY_GAIN_DBI:
        yield f"has an antenna of {station.antenna.gain_dbi:g} dBi, less than unity gain."
    if station.antenna.ground_elevation_ft is not None:
        yield f"stands on ground {figure(station.antenna.ground_elevation_ft)} ft above sea level."
    sharers = [one for one in snapshot.stations if one.network and one.licensee != station.licensee]
    if any(one.network.casefold() == station.network.casefold() for one in sharers):
        yield f"is in the network “{station.network}” with another licensee, so sharing its channel is no conflict."
