"""The workflow's endpoints."""
