"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

OutputFile = Annotated[
    Path | None, typer.Option(help="Also write the schedule to a .csv file, or the plan to an .xlsx file.")
]
