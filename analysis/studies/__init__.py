"""Studies of an airport or a proposal: taking the snapshot, running the engine, storing and showing the result."""
