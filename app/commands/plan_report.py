"""What `shiftcast plan` prints."""

import json
import textwrap
from collections.abc import Iterable

from app.commands.planning import Planned
from app.commands.result_report import describe
from app.commands.terminal import printable

_WIDTH = 100


def as_text(planned: Planned) -> str:
    fit, timeline = planned.fitted.fit, planned.problem.forecast.timeline
    if timeline.days > 1:
        span = f"{timeline.day_name(0)} to {timeline.day_name(timeline.intervals - 1)}"
        details = [day.summary for day in fit.by_day]
    else:
        span = f"{timeline.clock(0)} to {timeline.clock(timeline.intervals)}"
        details = [effect.detail for effect in fit.effects if effect.change]
    basis = (
        f"{span} in {timeline.interval_minutes}-minute intervals, from {fit.days_used} days, "
        f"{fit.first_date} to {fit.last_date}."
    )
    warnings = [
        f"{each.code}: {each.detail}" for each in (*planned.reading.warnings, *planned.fitted.warnings)
    ]
    sections = [
        _section("Forecast", [basis, fit.summary, *details]),
        *([_section("Warnings about the history", warnings)] if warnings else []),
        _section("Assumed", planned.assumed),
        describe(planned.result),
    ]
    return "\n\n".join(sections)


def as_document(planned: Planned) -> str:
    """`problem` is a body for `shiftcast solve` or POST /v1/runs."""
    fitted = planned.fitted.model_dump(mode="json", exclude={"forecast"})
    document = {
        "history": planned.reading.summary.model_dump(mode="json"),
        **fitted,
        "assumed": planned.assumed,
        "problem": planned.problem.model_dump(mode="json", exclude_none=True),
        "result": planned.result.model_dump(mode="json"),
    }
    return json.dumps(document, indent=2)


def _section(heading: str, paragraphs: Iterable[str]) -> str:
    lines = [heading]
    for paragraph in paragraphs:
        lines += textwrap.wrap(
            printable(paragraph),
            _WIDTH,
            initial_indent="  ",
            subsequent_indent="    ",
            break_on_hyphens=False,
        )
    return "\n".join(lines)
