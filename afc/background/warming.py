"""Readies a process that is to serve or work for a long time."""

import gc

from django.urls import reverse


def warm_up() -> None:
    """Load every view, and put all that is loaded out of the garbage collector's way.

    Otherwise the first visitor waits for the loading, and every few studies for a collection that walks all of it.
    """
    reverse("home")
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000)  # a page or a study makes many thousands of objects, and drops them all as it ends
