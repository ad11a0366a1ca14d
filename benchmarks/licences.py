"""`afc import` of a made-up ULS zip of national size: python -m benchmarks.licences [LICENCES...]

Each licence has 2 locations, 2 antennas and 8 frequencies. Most lie anywhere in the contiguous states, and one in a
hundred by one of 100 made-up airports. Memory should follow what is near the airports, and not the file.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from afc.startup import setup_django

SIZES = (50_000, 500_000)
AIRPORTS = [(f"X{number}", 30 + number // 10 * 1.7, -120 + number % 10 * 4.5) for number in range(100)]
MEGABYTE = 2**20


def main(sizes: Sequence[int] = SIZES) -> None:
    print("| Licences | Zip | Unpacked | Airports | Stations made | CPU | Peak memory |\n|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(prefix="afc-benchmark-") as folder:
        os.environ.update(AFC_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        setup_django()
        from django.core.management import call_command

        from sites.models import Airport

        call_command("migrate", verbosity=0)
        Airport.objects.bulk_create(Airport(code=c, name="Made up", latitude=y, longitude=x) for c, y, x in AIRPORTS)
        runs = [(size, ["--airport", "X0"]) for size in sizes] + [(sizes[-1], ["--apply"])]
        for size, options in runs:
            path = Path(folder) / f"{size}.zip"
            if not path.exists():
                _write_zip(path, size)
            with zipfile.ZipFile(path) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
            created, seconds, peak_mb = _import(path, options)
            which = "all 100, applied" if "--apply" in options else "1, previewed"
            megabytes = f"{path.stat().st_size / MEGABYTE:,.0f} MB | {unpacked / MEGABYTE:,.0f} MB"
            print(
                f"| {size:,} | {megabytes} | {which} | {created:,} | {seconds:.0f} s | {peak_mb:.0f} MB |", flush=True
            )


def _import(path: Path, options: Sequence[str]) -> tuple[int, float, float]:
    """Run the command in a process of its own. Give the stations made, its CPU seconds and its peak memory in MB."""
    with tempfile.TemporaryFile() as output:
        command = [sys.executable, "-m", "afc", "import", str(path), "--format", "json", *options]
        with subprocess.Popen(command, stdout=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError("The import failed.")
        output.seek(0)
        return json.load(output)["counts"]["created"], usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def _write_zip(path: Path, licences: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for kind in ("HD", "EN", "LO", "AN", "FR"):
            with archive.open(f"{kind}.dat", "w", force_zip64=True) as member:
                for first in range(0, licences, 5000):
                    member.write("".join(_records(kind, range(first, min(licences, first + 5000)))).encode())


def _records(kind: str, numbers: range) -> Iterator[str]:
    chance = random.Random(numbers.start)
    for number in numbers:
        head = f"{kind}|{number + 1}|||WQ{number}|"
        if kind == "HD":
            yield f"{head}{'AAC'[number % 3]}|IG|06/15/2020|06/15/2030{'|N' * 33}|06/15/2020|06/15/2020{'|' * 15}\r\n"
        elif kind == "EN":
            yield from (f"{head}{role}|L{number}|MADE-UP HOLDER {number}{'|' * 22}\r\n" for role in ("L", "CL"))
        elif kind == "AN":
            yield from (f"{head}|1|{place}||T|20.0|18.0|||||||3.0{'|' * 19}\r\n" for place in (1, 2))
        elif kind == "FR":
            for place in range(8):
                mhz = 451 + (number * 7 + place * 40) % 1500 * 0.0125
                station_class = "FB2" if place < 4 else "MO"
                yield f"{head}|{place % 2 + 1}|1|{station_class}||{mhz:.8f}|||||40.000|80.000{'|' * 13}\r\n"
        else:
            north, east = chance.uniform(26, 48), chance.uniform(-124, -70)
            if number % 100 == 0:
                _, north, east = AIRPORTS[number // 100 % len(AIRPORTS)]
            for place in (1, 2):
                spot = f"{_dms(north + chance.uniform(-0.02, 0.02))}|N|{_dms(-east + chance.uniform(-0.02, 0.02))}|W"
                yield f"{head}|F||{place}|||{number} MADE-UP ROAD|TOWN|COUNTY|XX||||200.0|{spot}{'|' * 24}\r\n"


def _dms(degrees: float) -> str:
    minutes, seconds = divmod(round(degrees * 3600), 60)
    return f"{minutes // 60}|{minutes % 60}|{seconds}.0"


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or SIZES)
