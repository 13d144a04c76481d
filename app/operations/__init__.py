"""What keeps the service running: workers, probes, metrics, retention and logs."""
