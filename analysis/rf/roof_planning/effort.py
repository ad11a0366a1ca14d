"""Bounds a search by its work and not by the clock, so that the same input always gives the same plan."""

from analysis.rf.mechanisms.disturbance import Interferers
from analysis.rf.paths.scene import Scene
from analysis.rf.search.run import Progress

_ROWS_A_SEARCH = 2500  # what one costs that finds nothing


class Effort:
    """Counts work in rows of interferers, and reports it as progress."""

    def __init__(self, allowed: float, progress: Progress) -> None:
        self._allowed, self._progress, self._spent = allowed, progress, 0.0

    def tick(self) -> None:
        self._progress(min(self._spent / self._allowed, 1.0))

    def spend(self, scene: Scene, found: Interferers) -> None:
        self._spent += _ROWS_A_SEARCH + scene.size**2 / 8 + len(found.weight)
        self.tick()

    @property
    def is_spent(self) -> bool:
        return self._spent >= self._allowed
