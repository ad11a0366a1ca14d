"""Searches for a station's best channel and best spot, as jobs, pages and endpoints."""
