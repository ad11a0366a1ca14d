"""The inventory: stations, their antennas, and what was measured between antennas."""
