"""What a cell means beyond its plain value: marks, other notations, and words about a place, a use or a state."""
