"""What stands around every request: ids, limits, error pages and health."""
