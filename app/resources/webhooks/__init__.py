"""Webhooks: signed events, stored with the change that caused them and delivered at least once."""
