"""`python -m benchmarks [NAME...]` runs the benchmarks, each in a process of its own so that its memory is its own."""

import argparse
import subprocess
import sys

NAMES = (
    "engine",
    "disturbance",
    "products",
    "finders",
    "remedies",
    "roof",
    "importing",
    "licences",
    "dashboard",
    "waiting",
    "scale",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)} (default: all)")
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark named {', '.join(sorted(unknown))}")
    failed = False
    for name in names:
        print(f"\n## {name}\n", flush=True)
        failed |= subprocess.call([sys.executable, "-m", f"benchmarks.{name}"]) != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
