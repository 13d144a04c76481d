"""Prometheus metrics. All but the request times come from the database, so one API reports on all workers."""
