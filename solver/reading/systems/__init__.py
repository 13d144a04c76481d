"""Known telephone systems. Each TOML file here is the profile of one export: see `profile.System`."""
