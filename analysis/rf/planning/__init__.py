"""The best channel, and the best spot, for one station."""
