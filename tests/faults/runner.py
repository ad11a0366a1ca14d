"""The real study, but for what the first word of a station's name asks for.

Each attempt adds its process id to the file of that name in the data folder. One that is held goes on once
NAME.go exists. PAUSE is held before the engine runs, and HALF when its result is written but not committed.
"""

import os
import signal
import time

from django.conf import settings

from analysis.studies import tasks


def compute(study, progress):
    fault, name = _fault(study)
    if fault != "HALF":
        _sign(name)
    match fault:
        case "PAUSE":
            _hold(name)
        case "RAISE":
            raise ZeroDivisionError
        case "DIE":
            os.kill(os.getpid(), signal.SIGKILL)
        case "SLOW":
            for _ in range(6000):
                progress(0.5)
                time.sleep(0.1)
        case "STUCK":
            time.sleep(600)
    return tasks.compute(study, progress)


def store(study, outcome):
    tasks.store(study, outcome)
    fault, name = _fault(study)
    if fault == "HALF":
        _sign(name)
        _hold(name)


def _fault(study):
    """A whole airport's study goes by the airport's code."""
    names = [station.name for station in study.snapshot.stations if station.proposed]
    name = names[0] if names else study.snapshot.airport
    return name.split("-")[0], name


def _sign(name):
    with (settings.DATA_DIR / name).open("a") as file:
        file.write(f"{os.getpid()}\n")


def _hold(name):
    for _ in range(6000):
        if (settings.DATA_DIR / f"{name}.go").exists():
            return
        time.sleep(0.1)
