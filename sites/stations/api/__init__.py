"""The endpoints of stations, antennas and pairs."""
