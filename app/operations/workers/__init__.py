"""Workers: they serve the queues, and take over from those that fall silent."""
