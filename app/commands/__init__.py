"""The commands that need no server. Each imports what it needs as it runs, so that `--help` is quick."""
