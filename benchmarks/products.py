"""Listing and counting intermodulation products: python -m benchmarks.products

The comparison is with intermod-library 0.8.0. It is under the GPL, so it is no dependency of AFC: install it for this
benchmark alone (pip install intermod-library==0.8.0), which only calls its documented function and skips it if absent.
"""

import random
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any

from analysis.rf.products import Mixer, count_products, list_products, product_batches
from benchmarks.engine import cpu_seconds, print_row

BAND_MHZ = (117.975, 137.0)
_EDGE_MHZ = 1e-7  # the library works in floats, which would lose the products on the band's very edges


def carriers_hz(count: int, narrow: int = 0) -> list[int]:
    """Rising, with the first `narrow` drawn on 8.33 kHz channels."""
    drawn = random.Random(1).sample(range(118_000_000, 137_000_000, 25_000), count)
    return sorted(hz + (8333, 16_667)[place % 2] * (place < narrow) for place, hz in enumerate(drawn))


def peak_memory(work: Callable[[], object]) -> str:
    """Of what the work allocates."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 2**20:.0f} MB"


def total(mixer: Mixer) -> int:
    return sum(spectrum.total for spectrum in count_products(mixer).values())


def main() -> None:
    print(f"{'Products of orders 3 and 5':<44}{'CPU':>11}{'Peak':>9}")
    mixer = Mixer(carriers_hz=carriers_hz(80), max_signals=3)

    def listing() -> int:
        return sum(len(batch.frequency_hz) for batch in list(product_batches(mixer)))

    ours = cpu_seconds(listing, runs=15)
    print_row("List, 80 frequencies, 3 signals", ours, peak_memory(listing), f"{listing():,} products")
    _compare(mixer, ours, listing())

    for count, narrow in (80, 0), (80, 40), (200, 0), (760, 0):
        counting = partial(total, Mixer(carriers_hz=carriers_hz(count, narrow)))
        work = f"Count, {count} frequencies{f', {narrow} of 8.33 kHz' if narrow else ''}"
        print_row(work, cpu_seconds(counting), peak_memory(counting), f"{counting():,} products of up to 5 signals")

    mixer = Mixer(carriers_hz=carriers_hz(80))
    spectra, middle = count_products(mixer), total(mixer) // 2
    page = cpu_seconds(lambda: list(islice(list_products(mixer, spectra, middle), 100)))
    print_row("A page of 100, 80 frequencies", page, "", f"from product {middle:,}")


def _compare(mixer: Mixer, ours: float, listed: int) -> None:
    try:
        library: Any = import_module("intermod_library.intermod_library")
    except ImportError:
        print("intermod-library 0.8.0 (GPL, for this benchmark only) is not installed: the comparison is skipped.")
        return
    signals_mhz = [hz / 1e6 for hz in mixer.carriers_hz]
    table = partial(library.intermod_table, signals_mhz, 5, BAND_MHZ[0] - _EDGE_MHZ, BAND_MHZ[1] + _EDGE_MHZ)
    found = len(table()[0])  # and it compiles itself on the first call
    start = time.perf_counter()
    theirs = cpu_seconds(table, runs=3)
    theirs = min(theirs, (time.perf_counter() - start) / 3)  # it may use several cores
    agrees = "the same count" if found == listed else f"it lists {found:,}"
    remark = f"AFC is {theirs / ours:.0f} times as fast; {agrees}"
    print_row("The same, intermod-library 0.8.0 (GPL)", theirs, peak_memory(table), remark)


if __name__ == "__main__":
    main()
