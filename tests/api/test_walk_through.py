import os
import re
import shutil
import subprocess
from pathlib import Path

from sites.accounts.tokens import issue_token
from tests.needs import need

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "api.md"


def test_the_manuals_walk_through_prints_what_its_comments_say(live_server, worker, coordinator):
    need(all(map(shutil.which, ["bash", "curl", "jq"])), "bash, curl and jq")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    variables = {"AFC": live_server.url, "TOKEN": issue_token(coordinator, "manual")[1], "no_proxy": "*"}
    run = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        env=os.environ | variables,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert run.stdout.splitlines() == re.findall(r"^# (.*)", script, re.MULTILINE) != []
