"""The pages of stations, antennas and pairs."""
