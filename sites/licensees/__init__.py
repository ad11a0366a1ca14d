"""The organisations that hold the stations' licences."""
