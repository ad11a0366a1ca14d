"""`python -m tests.faults.stock [CODE...]` makes EX1 and a copy for each code, and prints an administrator's token."""

import sys

from afc.startup import setup_django

if __name__ == "__main__":
    setup_django()
    from afc.backups.upgrade import migrate
    from afc.demo.example import make_example_airport, stock
    from analysis.studies.services import study_airport
    from sites.accounts.tokens import issue_token
    from sites.base.jobs.runner import run_job
    from sites.models import Airport
    from tests.helpers import STATION_B, make_user

    migrate()
    study = study_airport(make_example_airport())
    run_job(type(study), study.pk)
    for code in sys.argv[1:]:
        airport = Airport.objects.create(code=code, name="Made up", latitude=40, longitude=-100)
        stock(airport, [STATION_B])
    print(issue_token(make_user("administrator", administrator=True), "faults")[1])
