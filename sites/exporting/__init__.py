"""Exports of an airport's inventory, as tables and as maps."""
