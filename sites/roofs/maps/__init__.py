"""What every map of an airport shows, and the positions that people give on one."""
