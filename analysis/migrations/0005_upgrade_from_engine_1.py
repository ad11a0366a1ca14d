"""Puts the studies of engine 1.0 on the scale of excess, and has their airports studied again."""

from typing import Any

from django.db import migrations
from django.db.models import F, Max, OuterRef, Subquery

# A shortfall of these was a conflict only past the criterion noise_conflict_db.
WITH_AN_ALLOWANCE = ("transmitter_noise", "blocking")


def fill_excess(apps: Any, schema_editor: Any) -> None:
    studies = apps.get_model("analysis", "Study").objects.filter(detail__engine_version="1.0", status="done")
    findings = apps.get_model("analysis", "Finding").objects
    for pk, allowed_db in list(studies.values_list("pk", "detail__snapshot__criteria__noise_conflict_db")):
        own = findings.filter(study=pk)
        own.filter(mechanism__in=WITH_AN_ALLOWANCE).update(excess_db=F("shortfall_db") - float(allowed_db))
        own.exclude(mechanism__in=WITH_AN_ALLOWANCE).update(excess_db=F("shortfall_db"))
    conflicts = findings.filter(study=OuterRef("pk"), severity="conflict").values("study")
    studies.update(worst_excess_db=Subquery(conflicts.annotate(worst=Max("excess_db")).values("worst")))


def keep_higher_duty_cycles(apps: Any, schema_editor: Any) -> None:
    """One duty cycle served air traffic control too. The upgrade must not make an airport less strict."""
    airports = apps.get_model("sites", "Airport").objects
    airports.filter(duty_cycle__gt=F("atc_duty_cycle")).update(atc_duty_cycle=F("duty_cycle"))


def make_studies_stale(apps: Any, schema_editor: Any) -> None:
    """A stale study approves nothing, and the sweeper studies its airport or its waiting proposal again."""
    studied = apps.get_model("analysis", "Study").objects.filter(detail__engine_version="1.0").values("airport")
    apps.get_model("sites", "Airport").objects.filter(pk__in=studied).update(
        inventory_version=F("inventory_version") + 1
    )


class Migration(migrations.Migration):
    dependencies = [("analysis", "0004_accepted_conflicts"), ("sites", "0003_sweeps_and_attenuators")]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop, elidable=True)
        for step in (fill_excess, keep_higher_duty_cycles, make_studies_stale)
    ]
