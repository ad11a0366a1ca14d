"""The study engine: NumPy and dataclasses only, with no Django and no I/O."""
