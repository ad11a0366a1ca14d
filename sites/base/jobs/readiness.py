from django.db import Error

from sites.base.jobs.broker import waiting_messages
from sites.base.jobs.workers import unserved_lanes


def readiness() -> dict[str, bool]:
    """Whether each part that a study needs is working."""
    try:
        database, workers = True, not unserved_lanes()
    except Error:
        database = workers = False
    return {"database": database, "broker": waiting_messages() is not None, "workers": workers}
