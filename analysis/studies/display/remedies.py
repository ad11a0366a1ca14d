"""Remedies as one reader may see them, and in the words that the page and the paper share. It needs no database."""

from collections import Counter
from dataclasses import replace

from analysis.rf.inputs import Snapshot
from analysis.rf.remedies import MOST_SPARE_DB, SPARE_DB, Effect, Harm, Measure, Plan, Remedies, Tally
from analysis.rf.remedies.plans import with_measures
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.wording import excess_text, in_a_busy_hour, listed, plural, station_labels

SIGNAL_NOTE = (
    "For scale: with −88 dBm at an aircraft, range is still set by line of sight and not by signal strength "
    "(§2.2.5 of the guidelines)."
)
_TITLES = {
    "move": "move {}",
    "power": "turn {} down",
    "attenuator": "an attenuator on {}",
    "isolator": "an isolator on {}",
    "radio": "a new radio for {}",
    "frequency": "a new frequency for {}",
}
_UNPRICED_WORK = {"move": "moving the antenna", "frequency": "licensing the new frequency"}
_UNSTATED = {"move": "Move the antenna of {}.", "power": "Turn {} down."}


def disclosed_remedies(remedies: Remedies, disclosure: Disclosure) -> Remedies:
    return replace(remedies, plans=tuple(disclosed_plan(plan, disclosure) for plan in remedies.plans))


def disclosed_plan(plan: Plan, disclosure: Disclosure) -> Plan:
    """The plan as this reader may see it: what is to be fitted to a neighbour's radio, but not what is there today."""
    if disclosure.is_full:
        return plan
    return replace(
        plan,
        measures=tuple(
            measure if disclosure.is_open(measure.station) else _closed_measure(measure, plan.measures[:place])
            for place, measure in enumerate(plan.measures)
        ),
        remaining=tuple(map(disclosure.finding, plan.remaining)),
        effects=tuple(one if disclosure.is_open(one.station) else _closed_effect(one) for one in plan.effects),
        failed_checks=tuple(check for check in plan.failed_checks if disclosure.is_open(check.station)),
    )


def labels_after(plan: Plan, snapshot: Snapshot) -> dict[str, str]:
    """The stations' labels for what remains after a plan, each with the channel that it then has."""
    retunings = [measure for measure in plan.measures if measure.frequency_hz]
    return station_labels(replace(snapshot, stations=tuple(with_measures(snapshot.stations, retunings))))


def steps_of(plan: Plan) -> list[Measure]:
    """A plan's measures for reading, with like filters on one station as one step. They are not for applying."""
    alike: dict[object, list[Measure]] = {}
    for place, measure in enumerate(plan.measures):
        alike.setdefault((measure.station, measure.filter or place), []).append(measure)
    return [
        replace(
            first,
            text=f"{first.text.removesuffix('.')}: {len(rest) + 1} of them, in cascade." if rest else first.text,
            payers=tuple(dict.fromkeys(payer for one in (first, *rest) for payer in one.payers)),
            clears=sum(one.clears for one in (first, *rest)),
            saves_s_per_hour=sum(one.saves_s_per_hour or 0.0 for one in (first, *rest)) or first.saves_s_per_hour,
        )
        for first, *rest in alike.values()
    ]


def payment_sentence(measure: Measure) -> str:
    payers = listed(measure.payers)
    pays = "pays" if len(measure.payers) == 1 else "pay"
    if not payers:
        return "No licensee is on file to pay."
    if measure.payers == (measure.owner,):
        return f"{payers} owns it and pays."
    if not measure.owner:
        return f"{payers} {pays}."
    return f"{measure.owner} owns it; {payers} {pays}."


def outcome_sentence(before: Tally, plan: Plan) -> str:
    """What the study with the plan found, what it leaves to spare, and what stays in doubt."""
    after, harm = plan.after, plan.harm
    text = f"Conflicts go from {before.conflicts:,} to {after.conflicts:,}"
    if harm and harm.worst_excess_db is not None:
        text += f" (the worst is then {excess_text(harm.worst_excess_db)})"
    if before.warnings is not None and after.warnings is not None:
        text += f", and warnings from {before.warnings:,} to {after.warnings:,}"
    return " ".join(filter(None, (f"{text}.", time_sentence(harm), spare_sentence(plan), doubt_sentence(plan))))


def time_sentence(harm: Harm | None, when: str = " then") -> str:
    if not harm or not harm.longest_s_per_hour:
        return ""
    return f"The worst-hit receiver is{when} disturbed {in_a_busy_hour(harm.longest_s_per_hour)}."


def spare_sentence(plan: Plan) -> str:
    if plan.spare_db is None:
        return ""
    if plan.spare_db < SPARE_DB:
        return f"It leaves only {excess_text(-plan.spare_db)}; {SPARE_DB:g} dB is sought."
    return f"It leaves {'at least ' if plan.spare_db >= MOST_SPARE_DB else ''}{excess_text(-plan.spare_db)}."


def doubt_sentence(plan: Plan) -> str:
    if not (count := len(plan.in_doubt)):
        return ""
    who = listed(plan.in_doubt) if count <= 3 else plural(count, "receiver")
    return (
        f"A doubt remains: if the roof reflects, {who} could still have a conflict. Measuring the isolation would tell."
    )


def gain_sentence(measure: Measure) -> str:
    """What one measure of a whole airport's plan does, after those before it."""
    ends = f"{plural(measure.clears, 'conflict')} fewer" if measure.clears else ""
    if (seconds := measure.saves_s_per_hour or 0.0) < 0.5:
        return f"Leaves {ends}." if ends else ""
    saves = (
        f"Saves {plural(round(seconds / 60), 'minute') if seconds >= 119.5 else plural(round(seconds) or 1, 'second')}"
    )
    saves += " of disturbance an hour, summed over receivers"
    return f"{saves}{f', and leaves {ends}' if ends else ''}."


def plan_title(plan: Plan) -> str:
    """Names a plan, such as "Move B; filter A and B"."""
    stations: dict[str, list[str]] = {}
    for measure in plan.measures:
        stations.setdefault(_TITLES.get(measure.kind, "filter {}"), []).append(measure.station)
    title = "; ".join(words.format(listed(names)) for words, names in stations.items())
    return title[:1].upper() + title[1:]


def plan_mark(plan: Plan) -> str:
    """How a plan stands among those for a station that is not yet built, if it is the lightest of a kind."""
    if plan.lightest_of_all:
        return "Lightest of all, and keeps the frequency" if plan.lightest_keeping_frequency else "Lightest of all"
    return "Lightest that keeps the frequency" if plan.lightest_keeping_frequency else ""


def work_sentence(plan: Plan) -> str:
    """How much of a proposal's plan is on radios that its payers do not own."""
    theirs = [one for one in plan.measures if one.owner and one.payers and one.owner not in one.payers]
    if not theirs:
        return ""
    radios = len({one.station for one in theirs})
    where = "another tenant's radio" if radios == 1 else f"{radios:,} radios of other tenants"
    return f"It takes work on {where}."


def price_sentence(plan: Plan) -> str:
    """The sum of the parts that have a price, and what that leaves out. Empty where none has one."""
    if not plan.parts_price:
        return ""
    total = " plus ".join(
        f"{amount:,.2f}".removesuffix(".00") + f" {currency}" for amount, currency in plan.parts_price
    )
    counts = Counter(plan.unpriced_parts)
    text = f"{'The parts that have a price' if counts else 'Parts'} come to {total}."
    if counts:
        unpriced = listed([f"{count} × {name}" for name, count in counts.items()], most=len(counts))
        text += f" The catalogue gave no price for {unpriced}."
    kinds = {measure.kind for measure in plan.measures}
    work = ["fitting", *(words for kind, words in _UNPRICED_WORK.items() if kind in kinds)]
    return f"{text} The sum leaves out {listed(work)}."


def signal_note(remedies: Remedies) -> str:
    """What the levels at an aircraft mean, where a plan gives any."""
    effects = (effect for plan in remedies.plans for effect in plan.effects)
    return SIGNAL_NOTE if any(one.aircraft_after_dbm != one.aircraft_before_dbm for one in effects) else ""


def _closed_measure(measure: Measure, earlier: tuple[Measure, ...]) -> Measure:
    if measure.kind in _UNSTATED:
        return replace(measure, text=_UNSTATED[measure.kind].format(measure.station), spot=None, power_w=None)
    if any((one.station, one.filter) == (measure.station, measure.filter) for one in earlier):
        return measure
    # "Another" would tell that the neighbour has such a filter already.
    if (rest := measure.text.removeprefix("Fit another ")) != measure.text:
        return replace(measure, text=f"Fit {'an' if rest[0] in 'aeiou' else 'a'} {rest}")
    return measure


def _closed_effect(effect: Effect) -> Effect:
    """The level at an aircraft would give away the station's power."""
    ways = (effect.transmit_loss_db, "sending"), (effect.receive_loss_db, "receiving")
    losses = " and ".join(f"{loss_db:g} dB {way}" for loss_db, way in ways if loss_db)
    text = (
        f"{effect.station} loses {losses} in its new filters." if losses else f"{effect.station} gets no filter loss."
    )
    return replace(effect, aircraft_before_dbm=None, aircraft_after_dbm=None, text=text)
