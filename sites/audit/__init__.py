"""The audit log: an event for every change and decision."""
