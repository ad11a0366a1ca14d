"""The conventions of every endpoint: errors, paging, ETags, idempotency and the schema."""
