"""Which studies have been printed."""

from django.db import models


class ReportedStudy(models.Model):
    """A report of this study is in someone's hands and cites it by number, so it is never pruned."""

    study = models.OneToOneField("analysis.Study", models.PROTECT, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return f"Report of study {self.pk}"
