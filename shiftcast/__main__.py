"""`python -m shiftcast` is the `shiftcast` command."""

from shiftcast.command import main

main()
