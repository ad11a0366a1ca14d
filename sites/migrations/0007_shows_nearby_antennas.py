"""Airports that exist keep their tenants' positions private, as those tenants were told. New ones show them."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("sites", "0006_assumed_losses_and_mast")]

    operations = [
        migrations.AddField("airport", "shows_nearby_antennas", models.BooleanField(default=False)),
        migrations.AlterField("airport", "shows_nearby_antennas", models.BooleanField(default=True)),
    ]
