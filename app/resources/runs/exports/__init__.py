"""A run's plan as files for spreadsheets."""
