"""Check a station's gate, its roof and its height above the roof against the airport's own."""

from sites.base.values.text import quoted
from sites.errors import InputError
from sites.stations.fields import ANTENNA_COLUMNS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS, Placement
from sites.stations.validation.context import Draft, StationContext

TWO_HEIGHTS_TOLERANCE_FT = 1


def check_place_names(draft: Draft, context: StationContext) -> None:
    """Spell a gate and a roof as they are on file. One that is unknown is refused only where the row depends on it."""
    has_position = draft.gave(*POSITION_COLUMNS)
    for column in PLACE_COLUMNS:
        if column not in draft.values:
            continue
        try:
            draft.values[column] = _name_on_file(column, draft.values.pop(column), context)
        except InputError as error:
            if has_position:
                draft.note(column, f"{error} It was left out, and the position was used.")
            elif context.is_table:
                draft.note(column, f"{error} It was left out, and gives the station no position.")
            else:
                draft.refuse(column, str(error))
    lacks_power = not draft.gave("power_w") and draft.values.get("role") != "receiver"
    if context.is_table and lacks_power and not has_position and draft.values.get("status") != "proposed":
        for column in PLACE_COLUMNS:
            if draft.values.pop(column, None):
                draft.note(column, f"It was left out: to be placed by its {column}, a transmitter needs its power.")


def _name_on_file(noun: str, typed: str, context: StationContext) -> str:
    if context.places is None:
        raise InputError(f"A file by itself has no {noun}s, so {quoted(typed)} cannot be found.")
    return (context.places.gates if noun == "gate" else context.places.roofs).find(typed).name


def check_on_roof(draft: Draft, context: StationContext) -> None:
    """Check what the station has once a shared antenna has filled in its blanks."""
    values, places = draft.values, context.places
    if not draft.gave("above_roof_ft", *PLACE_COLUMNS) or draft.errors.keys() & set(ANTENNA_COLUMNS):
        return
    stated = {column: values[column] for column in ANTENNA_COLUMNS if column in values}
    site = places.site_of(Placement.of(stated)) if places else None
    if places and site:
        point = places.point_of(Placement.of(stated))
        for column in PLACE_COLUMNS:
            if point and column in values and places.is_far(column, values[column], point):
                apart = f"{places.distance_ft(column, values[column], point):,.0f} ft"
                draft.note(column, f"The position is {apart} from the {column} {values[column]}, and was used.")
        if not point and "roof" in values and (site.roof is None or site.roof.name != values["roof"]):
            draft.note("roof", f"Gate {values['gate']} is not at {values['roof']}. It was placed by the gate.")
    if "above_roof_ft" not in values:
        return
    advice = "Give the antenna's height above the ground instead."
    if places is None:
        draft.refuse("above_roof_ft", f"A file by itself has no roofs to count it from. {advice}")
    elif site is None:
        draft.refuse("above_roof_ft", "It needs a roof to count from: give a gate, a roof or a position.")
    elif site.roof is None:
        draft.refuse("above_roof_ft", f"No roof is on file at this place. {advice}")
    elif site.roof.height_ft is None:
        draft.refuse("above_roof_ft", f"The height of {site.roof.name} is not on file. {advice}")
    elif values.keys() >= set(HEIGHT_COLUMNS):
        total_ft = site.roof.height_ft + values["above_roof_ft"]
        if abs(total_ft - values.pop("height_ft")) > TWO_HEIGHTS_TOLERANCE_FT:
            message = f"On {site.roof.name} that is {total_ft:,.0f} ft above the ground. Give one height or the other."
            draft.refuse("above_roof_ft", message)
