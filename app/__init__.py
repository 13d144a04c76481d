"""The Shiftcast web service and command line."""
