"""Writing a plan to the file that `--output` names."""

from pathlib import Path

from app.exceptions import SetupError
from app.resources.runs.exports.formats import as_csv, as_xlsx
from app.resources.runs.exports.sheets import all_sheets, schedule_sheet
from solver.problem import Result


def check_output(output: Path, source: Path) -> None:
    """Refuse what can be seen before the solve, whose result would be lost."""
    if output.suffix.lower() not in (".csv", ".xlsx"):
        raise SetupError(f"--output: {output} does not say which format to write. End it in .csv or .xlsx.")
    if not output.parent.is_dir():
        raise SetupError(f"--output: There is no folder {output.parent}. Create it, or choose another.")
    if output.exists() and source.exists() and output.samefile(source):
        raise SetupError(f"--output: {output} is the file to read. Choose another name.")


def write_output(output: Path, result: Result) -> None:
    is_csv = output.suffix.lower() == ".csv"
    try:
        output.write_bytes(as_csv(schedule_sheet(result)) if is_csv else as_xlsx(all_sheets(result)))
    except OSError as error:
        raise SetupError(f"--output: Cannot write {output}: {error.strerror}.") from error
