"""What every route shares: routing, errors, paging, JSON input, idempotency and keys."""
