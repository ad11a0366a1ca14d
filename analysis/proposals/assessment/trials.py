"""One station of a draft, made fit to try before the draft is complete: it may have no frequency yet."""

from dataclasses import replace

from django.contrib.auth.models import User

from analysis.proposals.contents import CheckedContents, Contents
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import check_contents, errors_of_row, shareable_antennas
from analysis.proposals.models import Proposal
from sites.base.values import is_blank
from sites.errors import FieldErrors

ANY_CHANNEL = "130.000"  # gives a station with no frequency yet the band's typical radio


def trial_of(
    inventory: Inventory, proposal: Proposal, contents: Contents, index: int, *, actor: User
) -> tuple[Contents, CheckedContents]:
    """Valid contents with this station first, and without the other entries that are unfinished.

    The station's own faults raise FieldErrors, by column.
    """
    row = contents.stations[index]
    tried = {**row, "frequency_mhz": ANY_CHANNEL} if is_blank(row.get("frequency_mhz")) else row
    others = [*contents.stations[:index], *contents.stations[index + 1 :]]
    trial = Contents(
        stations=[tried, *others], removals=contents.removals, fittings=contents.fittings, before=contents.before
    )
    shareable = shareable_antennas(actor, proposal.airport, proposal.revision)
    while True:  # each turn leaves out at least one entry
        try:
            return trial, check_contents(inventory, proposal.licensee, trial, shareable=shareable, is_trial=True)
        except FieldErrors as error:
            if own := errors_of_row(error.errors, 0):
                raise FieldErrors(own) from None
            faulty = {path.partition(".")[0] for path in error.errors}
            sound = {
                part: [entry for place, entry in enumerate(getattr(trial, part)) if f"{part}[{place}]" not in faulty]
                for part in ("stations", "removals", "fittings")
            }
            if all(len(entries) == len(getattr(trial, part)) for part, entries in sound.items()):
                raise
            trial = replace(trial, stations=sound["stations"], removals=sound["removals"], fittings=sound["fittings"])
