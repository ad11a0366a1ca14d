from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("sites", "0017_identities"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="transmitter",
            name="updated_at",
        ),
    ]
