"""Webhooks: the feed of events, pushed to a receiver in order."""
