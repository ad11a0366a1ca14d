import django.core.serializers.json
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import sites.airports.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="AccessRequest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=150, verbose_name="your name")),
                ("email", models.EmailField(max_length=254, unique=True, verbose_name="work e-mail")),
                ("organisation", models.CharField(max_length=200, verbose_name="airline or organisation")),
                ("note", models.TextField(blank=True, max_length=1000, verbose_name="airports and purpose")),
                ("asked_at", models.DateTimeField(auto_now_add=True)),
            ],
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("recipient", models.EmailField(max_length=254)),
                ("subject", models.CharField(max_length=300)),
                ("body", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("due_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("last_error", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Airport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("code", models.CharField(max_length=10, unique=True)),
                ("iata", models.CharField(blank=True, db_index=True, max_length=3, verbose_name="IATA code")),
                ("faa", models.CharField(blank=True, db_index=True, max_length=5, verbose_name="FAA code")),
                ("name", models.CharField(max_length=200)),
                ("city", models.CharField(blank=True, max_length=100)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("elevation_ft", models.FloatField(blank=True, null=True)),
                ("made_up", models.BooleanField(default=False, editable=False)),
                ("margin_db", models.FloatField(default=6)),
                ("allowance_db", models.FloatField(default=0)),
                ("noise_conflict_db", models.FloatField(default=28)),
                ("conflict_probability", models.FloatField(default=0.001)),
                ("colocation_ft", models.FloatField(default=200)),
                ("duty_cycle", models.FloatField(default=0.05)),
                ("further_order_db", models.FloatField(default=5)),
                ("protected_hz", models.JSONField(blank=True, default=sites.airports.models.emergency_channels_hz)),
                ("inventory_version", models.PositiveIntegerField(default=0, editable=False)),
                ("inventory_changed_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("code", ""), _negated=True), models.Q(("name", ""), _negated=True)
                        ),
                        name="airport_has_a_code_and_name",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("elevation_ft__gte", -1500), ("elevation_ft__lte", 20000)),
                        name="airport_elevation_ft_range",
                        violation_error_message="elevation_ft must be between -1500 and 20000.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("latitude__gte", -90), ("latitude__lte", 90)),
                        name="airport_latitude_range",
                        violation_error_message="latitude must be between -90 and 90.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("longitude__gte", -180), ("longitude__lte", 180)),
                        name="airport_longitude_range",
                        violation_error_message="longitude must be between -180 and 180.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("margin_db__gte", 0), ("margin_db__lte", 40)),
                        name="airport_margin_db_range",
                        violation_error_message="margin_db must be between 0 and 40.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("allowance_db__gte", 0), ("allowance_db__lte", 40)),
                        name="airport_allowance_db_range",
                        violation_error_message="allowance_db must be between 0 and 40.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("noise_conflict_db__gte", 0), ("noise_conflict_db__lte", 100)),
                        name="airport_noise_conflict_db_range",
                        violation_error_message="noise_conflict_db must be between 0 and 100.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("conflict_probability__gte", 0), ("conflict_probability__lte", 1)),
                        name="airport_conflict_probability_range",
                        violation_error_message="conflict_probability must be between 0 and 1.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("colocation_ft__gte", 1), ("colocation_ft__lte", 10000)),
                        name="airport_colocation_ft_range",
                        violation_error_message="colocation_ft must be between 1 and 10000.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("duty_cycle__gte", 0.001), ("duty_cycle__lte", 1)),
                        name="airport_duty_cycle_range",
                        violation_error_message="duty_cycle must be between 0.001 and 1.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("further_order_db__gte", 0), ("further_order_db__lte", 30)),
                        name="airport_further_order_db_range",
                        violation_error_message="further_order_db must be between 0 and 30.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Antenna",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=100)),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("east_ft", models.FloatField(blank=True, null=True)),
                ("north_ft", models.FloatField(blank=True, null=True)),
                ("height_ft", models.FloatField(blank=True, null=True)),
                ("ground_elevation_ft", models.FloatField(blank=True, null=True)),
                ("gain_dbi", models.FloatField(default=2.15)),
                ("removed_on", models.DateField(blank=True, null=True)),
                (
                    "airport",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="antennas", to="sites.airport"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AntennaPair",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("distance_ft", models.FloatField(blank=True, null=True)),
                ("isolation_db", models.FloatField(blank=True, null=True)),
                ("note", models.CharField(blank=True, max_length=300)),
                (
                    "antenna_a",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="sites.antenna"
                    ),
                ),
                (
                    "antenna_b",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="sites.antenna"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100)),
                ("prefix", models.CharField(editable=False, max_length=12)),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("read_only", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("expires_at", models.DateTimeField(blank=True, null=True)),
                ("last_used_at", models.DateTimeField(editable=False, null=True)),
                ("revoked_at", models.DateTimeField(editable=False, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="api_tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CableType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=100, unique=True)),
                ("source", models.TextField(blank=True, help_text="Where the figures come from.")),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("loss_150_mhz_db_per_100_ft", models.FloatField()),
                ("loss_450_mhz_db_per_100_ft", models.FloatField()),
                ("solid_outer_conductor", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["name"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("name"), name="one_cabletype_of_a_name"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("name", ""), _negated=True),
                            models.Q(("name__contains", ";"), _negated=True),
                            models.Q(("name__contains", "@"), _negated=True),
                        ),
                        name="cabletype_has_a_plain_name",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("loss_150_mhz_db_per_100_ft__gte", 0), ("loss_150_mhz_db_per_100_ft__lte", 100)
                        ),
                        name="cabletype_loss_150_mhz_db_per_100_ft_range",
                        violation_error_message="loss_150_mhz_db_per_100_ft must be between 0 and 100.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("loss_450_mhz_db_per_100_ft__gte", 0), ("loss_450_mhz_db_per_100_ft__lte", 100)
                        ),
                        name="cabletype_loss_450_mhz_db_per_100_ft_range",
                        violation_error_message="loss_450_mhz_db_per_100_ft must be between 0 and 100.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="FilterType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=100, unique=True)),
                ("source", models.TextField(blank=True, help_text="Where the figures come from.")),
                ("assumed", models.JSONField(blank=True, default=list)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("bandpass", "Bandpass"),
                            ("notch", "Notch"),
                            ("isolator", "Isolator"),
                            ("crystal", "Crystal"),
                            ("combiner", "Combiner"),
                        ],
                        max_length=10,
                    ),
                ),
                ("insertion_loss_db", models.FloatField()),
                ("rejection_db", models.JSONField(blank=True, default=list)),
                ("unloaded_q", models.FloatField(blank=True, null=True)),
                ("min_notch_offset_hz", models.BigIntegerField(default=0)),
                ("reverse_loss_db", models.FloatField(default=0)),
                ("relative_cost", models.FloatField(default=0)),
            ],
            options={
                "ordering": ["name"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("kind__in", ["bandpass", "notch", "isolator", "crystal", "combiner"])),
                        name="filtertype_kind_known",
                    ),
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("name"), name="one_filtertype_of_a_name"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("name", ""), _negated=True),
                            models.Q(("name__contains", ";"), _negated=True),
                            models.Q(("name__contains", "@"), _negated=True),
                        ),
                        name="filtertype_has_a_plain_name",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("insertion_loss_db__gte", 0), ("insertion_loss_db__lte", 60)),
                        name="filtertype_insertion_loss_db_range",
                        violation_error_message="insertion_loss_db must be between 0 and 60.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("unloaded_q__gte", 10), ("unloaded_q__lte", 1000000)),
                        name="filtertype_unloaded_q_range",
                        violation_error_message="unloaded_q must be between 10 and 1e+06.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("min_notch_offset_hz__gte", 0), ("min_notch_offset_hz__lte", 100000000)),
                        name="filtertype_min_notch_offset_hz_range",
                        violation_error_message="min_notch_offset_hz must be between 0 and 1e+08.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reverse_loss_db__gte", 0), ("reverse_loss_db__lte", 150)),
                        name="filtertype_reverse_loss_db_range",
                        violation_error_message="reverse_loss_db must be between 0 and 150.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("relative_cost__gte", 0), ("relative_cost__lte", 1000000)),
                        name="filtertype_relative_cost_range",
                        violation_error_message="relative_cost must be between 0 and 1e+06.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="IdempotentRequest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=255)),
                ("fingerprint", models.CharField(max_length=64)),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("status", models.PositiveSmallIntegerField(default=0)),
                ("body", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder, null=True)),
                ("headers", models.JSONField(default=dict)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "status",
                    models.CharField(
                        choices=[("queued", "Queued"), ("running", "Running"), ("done", "Done"), ("failed", "Failed")],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                (
                    "lane",
                    models.CharField(
                        choices=[("interactive", "Interactive"), ("batch", "Batch")],
                        default="interactive",
                        max_length=12,
                    ),
                ),
                ("progress", models.FloatField(default=0)),
                ("error", models.TextField(blank=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("queued_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("sent_at", models.DateTimeField(null=True)),
                ("started_at", models.DateTimeField(null=True)),
                ("heartbeat_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                ("file_name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("size_bytes", models.PositiveIntegerField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("options", models.JSONField(default=dict)),
                ("applying", models.BooleanField(default=False)),
                ("reason", models.CharField(blank=True, max_length=500)),
                ("applied_at", models.DateTimeField(null=True)),
                ("summary", models.JSONField(default=dict)),
                ("entries", models.JSONField(default=dict)),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Licensee",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=200)),
                ("contact_name", models.CharField(blank=True, max_length=150)),
                ("contact_email", models.EmailField(blank=True, max_length=254)),
                ("contact_phone", models.CharField(blank=True, max_length=40)),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("name"),
                        name="one_licensee_of_a_name",
                        violation_error_message="That licensee exists already.",
                    ),
                    models.CheckConstraint(condition=models.Q(("name", ""), _negated=True), name="licensee_has_a_name"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("coordinator", "Coordinator"),
                            ("read_only", "Read-only"),
                            ("member", "Licensee member"),
                        ],
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                ("email", models.EmailField(max_length=254)),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("expires_at", models.DateTimeField()),
                (
                    "airport",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="sites.airport",
                    ),
                ),
                (
                    "invited_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="sites.licensee",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("action", models.CharField(max_length=50)),
                ("subject_type", models.CharField(max_length=50)),
                ("subject_id", models.BigIntegerField()),
                ("subject_name", models.CharField(max_length=300)),
                ("before", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder, null=True)),
                ("after", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder, null=True)),
                ("reason", models.TextField(blank=True)),
                ("position", models.BigIntegerField(editable=False, null=True, unique=True)),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "airport",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="sites.airport",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="sites.licensee",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RadioType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=100, unique=True)),
                ("source", models.TextField(blank=True, help_text="Where the figures come from.")),
                ("assumed", models.JSONField(blank=True, default=list)),
                ("is_default", models.BooleanField(default=False)),
                ("modulation", models.CharField(choices=[("am", "AM"), ("fm", "FM")], default="am", max_length=2)),
                ("band_low_hz", models.BigIntegerField()),
                ("band_high_hz", models.BigIntegerField()),
                ("threshold_dbm", models.FloatField()),
                ("noise_floor_dbm", models.FloatField()),
                ("im_attenuation_db", models.FloatField()),
                ("iip2_dbm", models.FloatField()),
                ("iip3_dbm", models.FloatField()),
                ("iip5_dbm", models.FloatField()),
                ("noise_dbc", models.JSONField()),
                ("tolerated_dbm", models.JSONField()),
                ("preselector_db", models.JSONField()),
                ("harmonic_dbc", models.FloatField()),
                ("spurs_dbc", models.JSONField(blank=True, default=list)),
                ("if_hz", models.BigIntegerField(blank=True, null=True)),
                (
                    "oscillator_side",
                    models.CharField(choices=[("high", "High"), ("low", "Low")], default="high", max_length=4),
                ),
                ("image_rejection_db", models.FloatField(default=80)),
                ("if_rejection_db", models.FloatField(default=80)),
                ("oscillator_leakage_dbm", models.FloatField(default=-57)),
                ("built_in_isolator", models.BooleanField(default=False)),
                ("type_accepted", models.BooleanField(blank=True, null=True)),
                ("aircraft_radio", models.BooleanField(default=False)),
                ("relative_cost", models.FloatField(default=0)),
            ],
            options={
                "ordering": ["name"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("name"), name="one_radiotype_of_a_name"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("name", ""), _negated=True),
                            models.Q(("name__contains", ";"), _negated=True),
                            models.Q(("name__contains", "@"), _negated=True),
                        ),
                        name="radiotype_has_a_plain_name",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("band_low_hz__gte", 1000000), ("band_low_hz__lte", 6000000000)),
                        name="radiotype_band_low_hz_range",
                        violation_error_message="band_low_hz must be between 1e+06 and 6e+09.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("band_high_hz__gte", 1000000), ("band_high_hz__lte", 6000000000)),
                        name="radiotype_band_high_hz_range",
                        violation_error_message="band_high_hz must be between 1e+06 and 6e+09.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("threshold_dbm__gte", -160), ("threshold_dbm__lte", -30)),
                        name="radiotype_threshold_dbm_range",
                        violation_error_message="threshold_dbm must be between -160 and -30.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("noise_floor_dbm__gte", -180), ("noise_floor_dbm__lte", -30)),
                        name="radiotype_noise_floor_dbm_range",
                        violation_error_message="noise_floor_dbm must be between -180 and -30.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("im_attenuation_db__gte", 0), ("im_attenuation_db__lte", 150)),
                        name="radiotype_im_attenuation_db_range",
                        violation_error_message="im_attenuation_db must be between 0 and 150.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("iip2_dbm__gte", -60), ("iip2_dbm__lte", 150)),
                        name="radiotype_iip2_dbm_range",
                        violation_error_message="iip2_dbm must be between -60 and 150.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("iip3_dbm__gte", -60), ("iip3_dbm__lte", 100)),
                        name="radiotype_iip3_dbm_range",
                        violation_error_message="iip3_dbm must be between -60 and 100.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("iip5_dbm__gte", -60), ("iip5_dbm__lte", 100)),
                        name="radiotype_iip5_dbm_range",
                        violation_error_message="iip5_dbm must be between -60 and 100.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("harmonic_dbc__gte", -200), ("harmonic_dbc__lte", 0)),
                        name="radiotype_harmonic_dbc_range",
                        violation_error_message="harmonic_dbc must be between -200 and 0.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("if_hz__gte", 10000), ("if_hz__lte", 1000000000)),
                        name="radiotype_if_hz_range",
                        violation_error_message="if_hz must be between 10000 and 1e+09.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("image_rejection_db__gte", 0), ("image_rejection_db__lte", 200)),
                        name="radiotype_image_rejection_db_range",
                        violation_error_message="image_rejection_db must be between 0 and 200.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("if_rejection_db__gte", 0), ("if_rejection_db__lte", 200)),
                        name="radiotype_if_rejection_db_range",
                        violation_error_message="if_rejection_db must be between 0 and 200.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("oscillator_leakage_dbm__gte", -200), ("oscillator_leakage_dbm__lte", 0)),
                        name="radiotype_oscillator_leakage_dbm_range",
                        violation_error_message="oscillator_leakage_dbm must be between -200 and 0.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("relative_cost__gte", 0), ("relative_cost__lte", 1000000)),
                        name="radiotype_relative_cost_range",
                        violation_error_message="relative_cost must be between 0 and 1e+06.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("modulation__in", ["am", "fm"])), name="radiotype_modulation_known"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("oscillator_side__in", ["high", "low"])),
                        name="radiotype_oscillator_side_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("band_high_hz__gt", models.F("band_low_hz"))), name="radio_band_rises"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Role",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("coordinator", "Coordinator"),
                            ("read_only", "Read-only"),
                            ("member", "Licensee member"),
                        ],
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                (
                    "airport",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="sites.airport",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="sites.licensee",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="roles", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Runway",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=30)),
                ("start_latitude", models.FloatField()),
                ("start_longitude", models.FloatField()),
                ("end_latitude", models.FloatField()),
                ("end_longitude", models.FloatField()),
                ("width_ft", models.FloatField(blank=True, null=True)),
                (
                    "airport",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="runways", to="sites.airport"
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Transmitter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "state",
                    models.CharField(
                        choices=[("active", "Active"), ("reserved", "Reserved"), ("decommissioned", "Decommissioned")],
                        default="active",
                        max_length=20,
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("call_sign", models.CharField(blank=True, max_length=50)),
                ("network", models.CharField(blank=True, max_length=50)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("transceiver", "Transceiver"),
                            ("transmitter", "Transmitter"),
                            ("receiver", "Receiver"),
                        ],
                        default="transceiver",
                        max_length=20,
                    ),
                ),
                (
                    "service",
                    models.CharField(
                        choices=[
                            ("enroute", "enroute"),
                            ("local", "local"),
                            ("atc", "atc"),
                            ("uhf", "uhf"),
                            ("broadcast", "broadcast"),
                            ("other", "other"),
                        ],
                        default="enroute",
                        max_length=20,
                    ),
                ),
                ("frequency_hz", models.BigIntegerField(db_index=True)),
                ("spacing_hz", models.IntegerField(default=25000)),
                ("rx_frequency_hz", models.BigIntegerField(blank=True, null=True)),
                ("rx_spacing_hz", models.IntegerField(blank=True, null=True)),
                ("offset_hz", models.IntegerField(default=0)),
                ("power_w", models.FloatField(blank=True, null=True)),
                ("im_attenuation_db", models.FloatField(blank=True, null=True)),
                ("duty_cycle", models.FloatField(blank=True, null=True)),
                ("cable_length_ft", models.FloatField(blank=True, null=True)),
                ("outdoor_cable_ft", models.FloatField(blank=True, null=True)),
                ("grounding_kit", models.BooleanField(blank=True, null=True)),
                ("licence", models.CharField(blank=True, max_length=50)),
                ("licence_expires", models.DateField(blank=True, null=True)),
                ("installed_on", models.DateField(blank=True, null=True)),
                ("decommissioned_on", models.DateField(blank=True, null=True)),
                ("declarations", models.JSONField(blank=True, default=dict)),
                (
                    "airport",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="transmitters", to="sites.airport"
                    ),
                ),
                (
                    "antenna",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="transmitters", to="sites.antenna"
                    ),
                ),
                (
                    "cable",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transmitters",
                        to="sites.cabletype",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transmitters",
                        to="sites.licensee",
                    ),
                ),
                (
                    "radio",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transmitters",
                        to="sites.radiotype",
                    ),
                ),
            ],
            options={
                "verbose_name": "station",
            },
        ),
        migrations.CreateModel(
            name="FittedFilter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("notch_hz", models.BigIntegerField(blank=True, null=True)),
                (
                    "filter_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="fitted", to="sites.filtertype"
                    ),
                ),
                (
                    "transmitter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="fitted_filters",
                        to="sites.transmitter",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=300)),
                ("lane", models.CharField(choices=[("interactive", "Interactive"), ("batch", "Batch")], max_length=12)),
                ("seen_at", models.DateTimeField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("name", "lane"), name="one_row_for_a_worker_and_lane")],
            },
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.UniqueConstraint(
                models.F("airport"),
                django.db.models.functions.text.Lower("name"),
                condition=models.Q(("removed_on", None)),
                name="one_antenna_of_a_name",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("name", ""), _negated=True), name="antenna_has_a_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("latitude__isnull", True), ("longitude__isnull", True)),
                    models.Q(("latitude__isnull", False), ("longitude__isnull", False)),
                    _connector="OR",
                ),
                name="antenna_latitude_paired",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("east_ft__isnull", True), ("north_ft__isnull", True)),
                    models.Q(("east_ft__isnull", False), ("north_ft__isnull", False)),
                    _connector="OR",
                ),
                name="antenna_east_ft_paired",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("latitude", None), ("east_ft", None), _connector="OR"),
                name="antenna_has_one_position",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("latitude__gte", -90), ("latitude__lte", 90)),
                name="antenna_latitude_range",
                violation_error_message="latitude must be between -90 and 90.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("longitude__gte", -180), ("longitude__lte", 180)),
                name="antenna_longitude_range",
                violation_error_message="longitude must be between -180 and 180.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("east_ft__gte", -1000000.0), ("east_ft__lte", 1000000.0)),
                name="antenna_east_ft_range",
                violation_error_message="east_ft must be between -1e+06 and 1e+06.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("north_ft__gte", -1000000.0), ("north_ft__lte", 1000000.0)),
                name="antenna_north_ft_range",
                violation_error_message="north_ft must be between -1e+06 and 1e+06.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("height_ft__gte", 0), ("height_ft__lte", 3000)),
                name="antenna_height_ft_range",
                violation_error_message="height_ft must be between 0 and 3000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("ground_elevation_ft__gte", -1500), ("ground_elevation_ft__lte", 20000)),
                name="antenna_ground_elevation_ft_range",
                violation_error_message="ground_elevation_ft must be between -1500 and 20000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antenna",
            constraint=models.CheckConstraint(
                condition=models.Q(("gain_dbi__gte", -20), ("gain_dbi__lte", 30)),
                name="antenna_gain_dbi_range",
                violation_error_message="gain_dbi must be between -20 and 30.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antennapair",
            constraint=models.UniqueConstraint(fields=("antenna_a", "antenna_b"), name="one_pair_of_two_antennas"),
        ),
        migrations.AddConstraint(
            model_name="antennapair",
            constraint=models.CheckConstraint(
                condition=models.Q(("antenna_a__lt", models.F("antenna_b"))), name="pair_is_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="antennapair",
            constraint=models.CheckConstraint(
                condition=models.Q(("distance_ft", None), ("isolation_db", None), _negated=True),
                name="pair_has_a_figure",
            ),
        ),
        migrations.AddConstraint(
            model_name="antennapair",
            constraint=models.CheckConstraint(
                condition=models.Q(("distance_ft__gte", 0.1), ("distance_ft__lte", 250000)),
                name="antennapair_distance_ft_range",
                violation_error_message="distance_ft must be between 0.1 and 250000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="antennapair",
            constraint=models.CheckConstraint(
                condition=models.Q(("isolation_db__gte", 0), ("isolation_db__lte", 200)),
                name="antennapair_isolation_db_range",
                violation_error_message="isolation_db must be between 0 and 200.",
            ),
        ),
        migrations.AddConstraint(
            model_name="idempotentrequest",
            constraint=models.UniqueConstraint(fields=("user", "key"), name="one_request_of_a_key"),
        ),
        migrations.AddConstraint(
            model_name="invitation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("airport__isnull", True), ("kind", "member"), ("licensee__isnull", False)),
                    models.Q(
                        ("airport__isnull", False),
                        ("kind__in", ["coordinator", "read_only"]),
                        ("licensee__isnull", True),
                    ),
                    _connector="OR",
                ),
                name="invitation_has_its_subject",
                violation_error_message="A member needs a licensee, and the other roles an airport.",
            ),
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(fields=["subject_type", "subject_id"], name="sites_event_subject_14032b_idx"),
        ),
        migrations.AddConstraint(
            model_name="role",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("airport__isnull", True), ("kind", "member"), ("licensee__isnull", False)),
                    models.Q(
                        ("airport__isnull", False),
                        ("kind__in", ["coordinator", "read_only"]),
                        ("licensee__isnull", True),
                    ),
                    _connector="OR",
                ),
                name="role_has_its_subject",
                violation_error_message="A member needs a licensee, and the other roles an airport.",
            ),
        ),
        migrations.AddConstraint(
            model_name="role",
            constraint=models.UniqueConstraint(fields=("user", "airport"), name="one_role_at_an_airport"),
        ),
        migrations.AddConstraint(
            model_name="role",
            constraint=models.UniqueConstraint(fields=("user", "licensee"), name="one_role_with_a_licensee"),
        ),
        migrations.AddConstraint(
            model_name="runway",
            constraint=models.UniqueConstraint(fields=("airport", "name"), name="one_runway_of_a_name"),
        ),
        migrations.AddIndex(
            model_name="transmitter",
            index=models.Index(fields=["airport", "name", "state"], name="stations_as_listed"),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.UniqueConstraint(
                models.F("airport"),
                django.db.models.functions.text.Lower("name"),
                condition=models.Q(("state", "decommissioned"), _negated=True),
                name="one_station_of_a_name",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("name", ""), _negated=True), name="station_has_a_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["active", "reserved", "decommissioned"])),
                name="transmitter_state_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["transceiver", "transmitter", "receiver"])),
                name="transmitter_role_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("service__in", ["enroute", "local", "atc", "uhf", "broadcast", "other"])),
                name="transmitter_service_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("frequency_hz__gte", 30000000), ("frequency_hz__lte", 1000000000)),
                name="transmitter_frequency_hz_range",
                violation_error_message="frequency_hz must be between 3e+07 and 1e+09.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("rx_frequency_hz__gte", 30000000), ("rx_frequency_hz__lte", 1000000000)),
                name="transmitter_rx_frequency_hz_range",
                violation_error_message="rx_frequency_hz must be between 3e+07 and 1e+09.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("spacing_hz__gte", 8333), ("spacing_hz__lte", 200000)),
                name="transmitter_spacing_hz_range",
                violation_error_message="spacing_hz must be between 8333 and 200000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("rx_spacing_hz__gte", 8333), ("rx_spacing_hz__lte", 200000)),
                name="transmitter_rx_spacing_hz_range",
                violation_error_message="rx_spacing_hz must be between 8333 and 200000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("rx_frequency_hz__isnull", True), ("rx_spacing_hz__isnull", True)),
                    models.Q(("rx_frequency_hz__isnull", False), ("rx_spacing_hz__isnull", False)),
                    _connector="OR",
                ),
                name="transmitter_rx_frequency_hz_paired",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("offset_hz__gte", -8000), ("offset_hz__lte", 8000)),
                name="transmitter_offset_hz_range",
                violation_error_message="offset_hz must be between -8000 and 8000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("power_w__gte", 0.001), ("power_w__lte", 1000000)),
                name="transmitter_power_w_range",
                violation_error_message="power_w must be between 0.001 and 1e+06.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("im_attenuation_db__gte", 0), ("im_attenuation_db__lte", 150)),
                name="transmitter_im_attenuation_db_range",
                violation_error_message="im_attenuation_db must be between 0 and 150.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("duty_cycle__gte", 0), ("duty_cycle__lte", 1)),
                name="transmitter_duty_cycle_range",
                violation_error_message="duty_cycle must be between 0 and 1.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("cable_length_ft__gte", 0), ("cable_length_ft__lte", 5000)),
                name="transmitter_cable_length_ft_range",
                violation_error_message="cable_length_ft must be between 0 and 5000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("outdoor_cable_ft__gte", 0), ("outdoor_cable_ft__lte", 5000)),
                name="transmitter_outdoor_cable_ft_range",
                violation_error_message="outdoor_cable_ft must be between 0 and 5000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(("duty_cycle", 0), _negated=True), name="station_is_on_the_air_at_times"
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("cable", None), models.Q(("cable_length_ft", None), _negated=True), _connector="OR"
                ),
                name="cable_has_a_length",
            ),
        ),
        migrations.AddConstraint(
            model_name="fittedfilter",
            constraint=models.CheckConstraint(
                condition=models.Q(("notch_hz__gte", 30000000), ("notch_hz__lte", 1000000000)),
                name="fittedfilter_notch_hz_range",
                violation_error_message="notch_hz must be between 3e+07 and 1e+09.",
            ),
        ),
    ]
