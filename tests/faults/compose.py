"""docker-compose.yml's own commands, moved onto loopback."""

import yaml

from tests.faults.install import ROOT

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def command(service: str, port: int | None = None) -> list[str]:
    return [word.replace("0.0.0.0:8000", f"127.0.0.1:{port}") for word in SERVICES[service]["command"]]


def health_check(service: str, port: int | None) -> list[str]:
    kind, *words = SERVICES[service]["healthcheck"]["test"]
    if kind == "CMD-SHELL":
        return ["sh", "-c", words[0].replace("$$", "$")]
    return [str(port) if word in ("5432", "6379") else word.replace(":8000", f":{port}") for word in words]
