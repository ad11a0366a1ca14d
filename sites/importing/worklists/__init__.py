"""What imports leave to be done: rows that were left out, and stations with no position."""
