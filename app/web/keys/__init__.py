"""Who is let in: API keys, and the checks that guard a server which has none."""
