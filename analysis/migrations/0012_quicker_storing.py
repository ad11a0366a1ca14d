"""New snapshots are stored compressed, and findings are written without a check of each row's study."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analysis", "0011_twin_names")]
    operations = [
        migrations.AddField("studydetail", "packed_snapshot", models.BinaryField(null=True)),
        migrations.AlterField(
            "finding",
            "study",
            models.ForeignKey(
                "analysis.study", models.CASCADE, related_name="findings", db_index=False, db_constraint=False
            ),
        ),
    ]
