"""Remedies as one reader may see them, and in the words that the page and the paper share. It needs no database."""

from dataclasses import replace

from analysis.rf.remedies import Effect, Measure, Plan, Remedies, Tally
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.wording import listed

SIGNAL_NOTE = (
    "For scale: with −88 dBm at an aircraft, range is still set by line of sight and not by signal strength "
    "(§2.2.5 of the guidelines)."
)
_TITLES = {
    "move": "move {}",
    "power": "turn {} down",
    "isolator": "an isolator on {}",
    "radio": "a new radio for {}",
    "frequency": "a new frequency for {}",
}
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
    after = plan.after
    text = f"Conflicts go from {before.conflicts:,} to {after.conflicts:,}"
    if after.conflicts and after.worst_db is not None:
        text += f" (the worst is then {after.worst_db:.1f} dB short)"
    if before.warnings is not None and after.warnings is not None:
        text += f", and warnings from {before.warnings:,} to {after.warnings:,}"
    return f"{text}."


def plan_title(plan: Plan) -> str:
    """Names a plan, such as "Move B; filter A and B"."""
    stations: dict[str, list[str]] = {}
    for measure in plan.measures:
        stations.setdefault(_TITLES.get(measure.kind, "filter {}"), []).append(measure.station)
    title = "; ".join(words.format(listed(names)) for words, names in stations.items())
    return title[:1].upper() + title[1:]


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
