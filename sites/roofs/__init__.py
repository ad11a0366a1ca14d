"""An airport's roofs and gates: what they are, where they stand, and how they are imported."""
