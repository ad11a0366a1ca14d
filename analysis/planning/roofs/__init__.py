"""A whole roof at once: its job, pages and endpoints, and a plan as rows of a station table."""
