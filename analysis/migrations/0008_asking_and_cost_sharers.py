"""Requests that exist have been asked already, and get no due date."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0007_offers_and_assumptions"),
        ("sites", "0014_deliveries_and_strict_concurrence"),
    ]

    operations = [
        migrations.AddField(
            model_name="concurrence",
            name="asked",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="concurrence",
            name="cure",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="concurrence",
            name="due_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="concurrence",
            name="heard",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="concurrence",
            name="reminded_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="concurrence",
            name="written_to",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="proposal",
            name="asks_neighbours",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="revision",
            name="cost_sharers",
            field=models.JSONField(default=dict),
        ),
        migrations.CreateModel(
            name="LicenceReminder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("expires_on", models.DateField()),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="sites.transmitter"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("station", "expires_on"), name="one_reminder_of_an_expiry")
                ],
            },
        ),
    ]
