"""Airports, their runways and the criteria of their studies."""
