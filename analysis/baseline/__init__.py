"""The conflicts that an airport lives with: accepting them, and telling which are still open."""
