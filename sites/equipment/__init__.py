"""The catalogue of radios, filters and cables."""
