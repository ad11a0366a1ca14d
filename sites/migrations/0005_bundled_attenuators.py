"""Gives an installation that has a catalogue the bundled attenuators. A new one is seeded whole afterwards."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

SOURCE = (
    "A fixed pad of its nominal loss, in the receive path only. "
    "ASRI guidelines §2.2: it lowers a receiver's third-order products three to one."
)


def add_attenuators(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    using = editor.connection.alias
    if not apps.get_model("sites", "RadioType").objects.using(using).exists():
        return
    filters = apps.get_model("sites", "FilterType").objects.using(using)
    for loss_db in (3, 6, 10):
        name = f"Attenuator {loss_db} dB"
        if not filters.filter(name__iexact=name).exists():  # a coordinator's own part of that name stays
            filters.create(name=name, kind="attenuator", insertion_loss_db=loss_db, relative_cost=0.2, source=SOURCE)


def remove_attenuators(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    filters = apps.get_model("sites", "FilterType").objects.using(editor.connection.alias)
    filters.filter(kind="attenuator", source=SOURCE).delete()


class Migration(migrations.Migration):
    dependencies = [("sites", "0004_roofs_and_gates")]

    operations = [migrations.RunPython(add_attenuators, remove_attenuators, elidable=True)]
