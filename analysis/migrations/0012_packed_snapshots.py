"""New snapshots are stored compressed. Those that are stored already stay as they are."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("analysis", "0011_twin_names")]
    operations = [migrations.AddField("studydetail", "packed_snapshot", models.BinaryField(null=True))]
