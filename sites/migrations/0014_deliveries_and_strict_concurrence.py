"""Keeps what became of mail. Airports that exist serve the API as they did, and new ones are strict."""

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sites", "0013_data_link_channels"),
    ]

    operations = [
        migrations.CreateModel(
            name="Delivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("about", models.CharField(db_index=True, max_length=60)),
                ("party", models.CharField(max_length=200)),
                ("subject", models.CharField(max_length=300)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("no_address", "Not sent: no address on file"),
                            ("no_server", "Not sent: no mail server"),
                            ("failed", "Failed, to be tried again"),
                            ("queued", "Queued"),
                            ("sent", "Handed to the mail server"),
                        ],
                        max_length=12,
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "verbose_name_plural": "deliveries",
            },
        ),
        migrations.AddField("airport", "strict_concurrence", models.BooleanField(default=False)),
        migrations.AlterField("airport", "strict_concurrence", models.BooleanField(default=True)),
        migrations.AddField(
            model_name="mail",
            name="reply_to",
            field=models.EmailField(blank=True, max_length=254),
        ),
        migrations.AddField(
            model_name="mail",
            name="delivery",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="sites.delivery"
            ),
        ),
    ]
