"""Searches for plans that clear a study's conflicts, as jobs, pages and endpoints."""
