"""What must load in a fresh interpreter. The other tests run with Django set up, which hides a misplaced import."""

import os
import subprocess
import sys

from afc.cli import COMMANDS


def modules_after_importing(*names):
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    script = f"import sys, {', '.join(names)}; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_every_command_loads_before_django_is_set_up():
    loaded = modules_after_importing(*(f"afc.commands.{module}" for module, _ in COMMANDS.values()))
    assert "sites.models" not in loaded


def test_the_engine_and_its_commands_load_no_django():
    loaded = modules_after_importing(*(f"afc.commands.{name}" for name in ("study", "remedy", "products")))
    assert "django" not in loaded
