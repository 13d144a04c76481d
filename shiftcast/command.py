"""The entry point of the `shiftcast` command. The commands themselves are in `app`."""

import sys

from shiftcast.installation import ForeignPackageError, require_ours


def main() -> None:
    try:
        require_ours("app")
        require_ours("solver")
    except ForeignPackageError as error:
        sys.exit(str(error))
    from app import cli

    cli.main()
