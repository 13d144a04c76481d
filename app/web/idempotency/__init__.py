"""How every POST creates a resource: once per `Idempotency-Key`, with a `Location`."""
