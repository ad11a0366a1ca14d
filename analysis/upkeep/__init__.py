"""Keeps studies current, and deletes those that nothing needs."""
