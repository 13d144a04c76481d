"""`python -m app` is the `shiftcast` command."""

from app.cli import main

main()
