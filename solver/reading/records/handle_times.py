"""Handle times: which parts add up to one, in what unit, and whether a cell is an average or a total."""

import numpy as np

from solver.reading.cells.numbers import SECONDS_IN
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import DURATIONS
from solver.reading.counts.interval_counts import Mask, Real
from solver.reading.findings import Findings, UnreadableError, rows_named
from solver.reading.options import Basis, DurationUnit, ReadOptions
from solver.reading.records.amounts import or_zero, read_durations
from solver.reading.records.cell_table import Table

# The mean of a whole history, in seconds. Outside this range a unit has been mistaken.
SHORTEST_MEAN, LONGEST_MEAN = 15, 2 * 3600


def read_handle_times(table: Table, handled: Real, options: ReadOptions, findings: Findings) -> Real:
    """Seconds per call in each row, or 0 where it is not known. `handled` is 0 for rows that are left out."""
    roles = [role for role in DURATIONS if role in table.columns]
    roles.sort(key=lambda role: role in ("hold", "wrap_up"))
    seconds = np.zeros(len(handled))
    told: list[str] = []
    basis, unit = options.handle_time_basis, options.duration_unit
    for role in roles:
        heading, name = (
            table.arrangement.heading(role),
            table.arrangement.column_name(table.arrangement.columns[role]),
        )
        values, plain = read_durations(table, role, options)
        values = or_zero(values)
        used = (values > 0) & (handled > 0)
        if not used.any():
            if told:
                continue
            findings.warn("no_handle_times", f"No call has a time in {name}.")
            return seconds
        # Hold and wrap-up times that say nothing of themselves are taken to be like the talk time.
        basis = options.handle_time_basis or vocabulary.basis_of(heading) or basis
        stated = options.duration_unit or vocabulary.unit_of(heading)
        unit = stated or findings.precedent.unit_of(name) or unit
        if table.arrangement.one_row_a_call:
            basis = "average"
        elif basis is None:
            basis = findings.precedent.basis_of(name) or _basis(values[used], handled[used], name, findings)
        if basis == "total":
            values = values / np.where(handled > 0, handled, np.inf)
        if unit is None and plain[used].any():
            unit = _unit(float(np.average(values[used], weights=handled[used])), name, findings)
        values = np.where(plain, values * SECONDS_IN[unit or "seconds"], values)
        if not plain[used].any() and _typed_as_hours(values, used, table, role, bool(told), findings):
            values = values / 60
        # Wrap-up alone is no handle time.
        seconds += values * (seconds > 0 if told else 1)
        how = f"in {unit}" if plain[used].any() else "as written"
        told.append(f"{name} ({'per call' if basis == 'average' else 'total'}, {how})")
    if told:
        findings.read_as["handle_time"] = " + ".join(told)
        _caution(roles, seconds, handled, findings)
        if not table.arrangement.one_row_a_call and (untimed := (handled > 0) & (seconds == 0)).any():
            rows = rows_named(table.numbers[untimed])
            findings.warn("missing_handle_times", f"Calls without a handle time were still counted: {rows}.")
    return seconds


def _basis(values: Real, calls: Real, name: str, findings: Findings) -> Basis:
    """A total grows in step with the calls, and an average does not."""
    x, y = np.log(calls), np.log(values)
    basis: Basis | None = None
    if len(x) >= 8 and x.std() > 0.05:
        slope = np.mean((x - x.mean()) * (y - y.mean())) / x.var()
        error = 3 * np.std(y - slope * x) / (x.std() * np.sqrt(len(x) - 2))
        if slope + error < 1 and slope < 0.35:
            basis = "average"
        elif slope - error > 0 and slope > 0.65:
            basis = "total"
    if basis is None and (np.all(calls == 1) or values.sum() / calls.sum() < SHORTEST_MEAN <= values.mean()):
        basis = "average"
    if basis is None:
        raise UnreadableError(
            f"It is not clear whether {name} is per call or the total of an interval's calls. "
            "Set `handle_time_basis` to `average` or `total`."
        )
    findings.warn(
        "handle_time_assumed",
        f"By its values, {name} is the {basis} of each interval's calls. If not, set `handle_time_basis`.",
    )
    return basis


def _unit(mean: float, name: str, findings: Findings) -> DurationUnit:
    if SHORTEST_MEAN <= mean <= LONGEST_MEAN:
        return "seconds"
    if 2 * SHORTEST_MEAN <= mean / 1000 <= LONGEST_MEAN:
        findings.warn("handle_time_assumed", f"By its size, {name} is in milliseconds. See `duration_unit`.")
        return "milliseconds"
    raise UnreadableError(
        f"The mean of {name} is {mean:,.4g} a call, which is unlikely to be seconds. Set `duration_unit` to "
        "milliseconds, seconds, minutes, hours or days, or set `handle_time_basis` to average or total."
    )


def _typed_as_hours(
    values: Real, used: Mask, table: Table, role: str, follows: bool, findings: Findings
) -> bool:
    """A spreadsheet takes a typed 5:06 for five hours and six minutes."""
    texts = [text for text in table.columns[role].texts if ":" in text]
    if not texts or not all(text.count(":") == 2 and text.endswith(":00") for text in texts):
        return False
    if values[used].mean() < (600 if follows else LONGEST_MEAN / 2):
        return False
    name = table.arrangement.column_name(table.arrangement.columns[role])
    findings.warn("handle_time_assumed", f"The hours and minutes in {name} were read as minutes and seconds.")
    return True


def _caution(roles: list[str], seconds: Real, handled: Real, findings: Findings) -> None:
    mean = seconds @ handled / handled[seconds > 0].sum()
    if not SHORTEST_MEAN <= mean <= LONGEST_MEAN:
        findings.warn(
            "unusual_handle_time",
            f"The mean handle time is {mean:,.1f} s. Check `duration_unit` and `handle_time_basis`.",
        )
    if "duration" in roles:
        findings.warn(
            "handle_time_assumed",
            "The calls' duration was read as handle time, though it may include waiting and lack wrap-up.",
        )
    elif "talk" in roles and "wrap_up" not in roles:
        findings.warn("no_wrap_up_time", "The handle time is talk time only: the file has no wrap-up time.")
