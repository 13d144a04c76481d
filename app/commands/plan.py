"""`shiftcast plan`"""

from pathlib import Path
from typing import Annotated

import typer

from app.commands.options import OutputFile

commands = typer.Typer()


def _option(text: str, panel: str, *names: str, metavar: str | None = None) -> typer.models.OptionInfo:
    return typer.Option(*names, help=text, rich_help_panel=panel, metavar=metavar)  # type: ignore[no-any-return]


FORECAST, PLAN, CLOCK, DATE = "Forecast", "Service, shifts and costs", "HH:MM", "YYYY-MM-DD"


@commands.command()
def plan(
    file: Annotated[Path, typer.Argument(help="A history of calls, or - for standard input.")],
    date: Annotated[str, typer.Option(metavar=DATE, help="The first day to plan, from the days before it.")],
    days: Annotated[int, typer.Option(help="How many days to plan, up to 42.")] = 1,
    start: Annotated[str | None, _option("By default when calls begin.", FORECAST, metavar=CLOCK)] = None,
    end: Annotated[str | None, _option("By default when calls end.", FORECAST, metavar=CLOCK)] = None,
    interval_minutes: Annotated[
        int | None, _option("By default the file's, or 15 if less.", FORECAST)
    ] = None,
    handle_time_seconds: Annotated[float | None, _option("By default the file's, or 300.", FORECAST)] = None,
    queue: Annotated[list[str] | None, _option("A queue to plan for; by default all.", FORECAST)] = None,
    holiday: Annotated[list[str] | None, _option("A past or coming one.", FORECAST, metavar=DATE)] = None,
    country: Annotated[str | None, _option("Whose public holidays, such as DE or US-TX.", FORECAST)] = None,
    read: Annotated[
        list[str] | None,
        _option("An option of POST /v1/histories, such as date_order=dmy.", FORECAST, metavar="NAME=VALUE"),
    ] = None,
    target: Annotated[float, _option("The share of calls to answer in time.", PLAN)] = 0.8,
    within_seconds: Annotated[float, _option("The longest wait that is in time.", PLAN)] = 20,
    patience_seconds: Annotated[
        float | None, _option("How long callers wait before they hang up; by default for ever.", PLAN)
    ] = None,
    shrinkage: Annotated[float, _option("The share of paid time off the phones.", PLAN)] = 0,
    min_shift_hours: Annotated[float, _option("The shortest shift.", PLAN)] = 4,
    max_shift_hours: Annotated[float, _option("The longest shift.", PLAN)] = 8,
    wage_per_hour: Annotated[float, _option("What an agent costs.", PLAN)] = 20,
    chance: Annotated[
        float | None, _option("The share of days on which to meet the target; by default 0.9.", PLAN)
    ] = None,
    understaffing_cost_per_hour: Annotated[
        float | None, _option("Plans by this price of an agent short, in place of a chance.", PLAN)
    ] = None,
    update_at: Annotated[
        str | None, _option("Also plan whom to add or release at this time, each day.", PLAN, metavar=CLOCK)
    ] = None,
    choices: Annotated[
        Path | None,
        _option("A JSON file whose service, shift_catalog, model, update or solver replace these.", PLAN),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the problem, fit and result as JSON.")
    ] = False,
    output: OutputFile = None,
) -> None:
    """Forecast a day or weeks from a history file and print the schedule. Needs no server."""
    from app.commands import planning
    from app.commands.assumptions import Assumptions
    from app.commands.output_file import check_output, write_output
    from app.commands.plan_report import as_document, as_text
    from solver.problem import FitRequest

    if output:
        check_output(output, file)
    with planning.errors_as_flags():
        request = FitRequest.model_validate(
            {
                "date": date,
                "days": days,
                "country": country,
                "start": start,
                "end": end,
                "interval_minutes": interval_minutes,
                "handle_time_seconds": handle_time_seconds,
                "holidays": holiday or [],
            }
        )
        assumptions = Assumptions(
            target=target,
            within_seconds=within_seconds,
            patience_seconds=patience_seconds,
            shrinkage=shrinkage,
            min_shift_hours=min_shift_hours,
            max_shift_hours=max_shift_hours,
            wage_per_hour=wage_per_hour,
            chance=chance,
            understaffing_cost_per_hour=understaffing_cost_per_hour,
            update_at=update_at,
        )
    planned = planning.plan(file, read or [], queue, request, assumptions, choices)
    typer.echo(as_document(planned) if as_json else as_text(planned))
    if output:
        write_output(output, planned.result)
