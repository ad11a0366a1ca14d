from django.apps import AppConfig


class FaultyStudies(AppConfig):
    name = "tests.faults"

    def ready(self):
        from analysis.studies.models import Study

        Study.runner = "tests.faults.runner"
