"""A study's stored result: writing, reading, filtering and comparing it."""
