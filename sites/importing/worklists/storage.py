"""Writes left-out rows, and puts each change on the record."""

from collections.abc import Sequence

from django.contrib.auth.models import User

from sites.airports.models import Airport
from sites.audit.log import event, log_all
from sites.base.db import insert_all, update_all
from sites.importing.models import LeftOutRow

_ACTIONS = {"open": "row.left_out", "imported": "row.imported", "dismissed": "row.dismissed"}


def save_worklist(
    airport: Airport, rows: Sequence[LeftOutRow], file_name: str, actor: User | None, reason: str
) -> None:
    """Save rows that are new or changed, under the airport's lock. Its studies go stale."""
    if not rows:
        return
    for row in rows:
        row.airport, row.file_name = airport, row.file_name or file_name
        row.version += bool(row.pk)
    known, new = [row for row in rows if row.pk], [row for row in rows if not row.pk]
    update_all(known)
    insert_all(new)
    log_all(
        event(
            actor,
            _ACTIONS[row.state],
            row,
            airport_id=airport.pk,
            after={"channels": ", ".join(row.frequencies_mhz), "cause": " ".join(one["message"] for one in row.causes)},
            reason=row.reason or reason,
        )
        for row in rows
    )
    airport.mark_changed()
