"""Tables with a row for each interval or call: gives each column its role."""

import re
from collections.abc import Iterator

from solver.problem.faults import shown
from solver.reading.cells.words import phrase, words
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import COUNTS, DURATIONS, Arrangement
from solver.reading.columns.samples import ColumnSample, profile
from solver.reading.columns.time_columns import clocks, time_columns
from solver.reading.files.text import Row
from solver.reading.findings import Findings, UnreadableError, some
from solver.reading.options import ReadOptions

Roles = dict[str, ColumnSample]

OPTIONS = {
    "date": "date_column",
    "time": "time_column",
    "calls": "calls_column",
    "handle": "handle_time_column",
    "wrap_up": "wrap_up_column",
    "queue": "queue_column",
}
CALABRIO = [
    "skill",
    "start",
    "end",
    "volume",
    "average task time (s)",
    "average after task work (s)",
    "agents",
]
MAX_TABLE_COLUMNS = 1000


def named_column(option: str, name: str, headings: list[str]) -> int | None:
    """The column that an option names, or None for `none`."""
    for same in (str.strip, phrase):
        for index, heading in enumerate(headings):
            if heading and same(heading) == same(name):
                return index
    if name.isascii() and name.isdigit() and 1 <= int(name) <= len(headings):
        return int(name) - 1
    if name.lower() == "none":
        return None
    there = some(shown(heading) for heading in headings if heading) or "no headings"
    raise UnreadableError(
        f"`{option}` is {shown(name)}, but the file has {there}. "
        f"Give a heading, or a number from 1 to {len(headings)}."
    )


def column_plan(
    header: Row | None, sample: list[Row], rows: Iterator[Row], options: ReadOptions, findings: Findings
) -> Arrangement:
    headings = header[1] if header else [""] * max(len(cells) for _, cells in sample)
    if len(headings) > MAX_TABLE_COLUMNS:
        raise UnreadableError(f"The table has over {MAX_TABLE_COLUMNS:,} columns. Export fewer.")
    columns = [profile(index, heading, sample) for index, heading in enumerate(headings)]
    calabrio = None if header else _calabrio_headings(columns)
    if calabrio:
        headings = calabrio
        columns = [profile(index, heading, sample) for index, heading in enumerate(headings)]
    named = {
        role: named_column(option, name, headings)
        for role, option in OPTIONS.items()
        if (name := getattr(options, option))
    }
    roles = {role: columns[index] for role, index in named.items() if index is not None}
    when, stamps_are_ends = time_columns(_free(columns, roles), roles)
    roles = {role: column for role, column in roles.items() if role not in ("date", "time")} | when
    _add_measures(roles, _free(columns, roles), named, findings)
    _add_labels(roles, _free(columns, roles), named)
    layout = options.layout or _layout(roles, _free(columns, roles))
    if layout == "intervals":
        _settle_counts(roles, _free(columns, roles), findings)
    unused = ("id",) if layout == "intervals" else ("handled", "abandoned", "end", "length")
    roles = {role: column for role, column in roles.items() if role not in unused}
    if layout == "calls" and "calls" in roles and "calls" not in named and not _all_ones(roles["calls"]):
        del roles["calls"]
    if layout == "calls":
        _drop_personal_labels(roles, named)
    return Arrangement(
        "calabrio" if calabrio and layout == "intervals" else layout,
        rows,
        headings,
        {role: column.index for role, column in roles.items()},
        [column.index for column in _free(columns, roles) if layout == "intervals" and _is_detail(column)],
        header[0] if header else None,
        stamps_are_ends,
    )


def _free(columns: list[ColumnSample], roles: Roles) -> list[ColumnSample]:
    taken = {column.index for column in roles.values()}
    return [column for column in columns if column.index not in taken]


def _calabrio_headings(columns: list[ColumnSample]) -> list[str] | None:
    """Calabrio writes no headings, so its columns are known by their order."""
    kinds = [column.kind for column in columns]
    margin = max(kinds.index("stamp") - 1, 0) if "stamp" in kinds else 0
    own = kinds[margin:]
    if own[1:4] != ["stamp", "stamp", "number"] or len(own) < 6 or any(kinds[:margin] + own[len(CALABRIO) :]):
        return None
    return ([""] * margin + CALABRIO + [""] * len(kinds))[: len(kinds)]


def _add_measures(
    roles: Roles, free: list[ColumnSample], named: dict[str, int | None], findings: Findings
) -> None:
    found: dict[str, list[ColumnSample]] = {}
    for column in sorted(free, key=lambda column: len(words(column.heading))):
        if column.measure and column.kind in ("number", "time" if column.measure != "calls" else "number"):
            found.setdefault(column.measure, []).append(column)
        elif column.measure in ("calls", "volume", "handle") and column.kind in ("text", None):
            # It comes last, so that its cells are refused by name only if nothing better is there.
            found.setdefault(f"doubtful {column.measure}", []).append(column)
    for role in ("calls", "volume", "handle"):
        doubtful = [
            each for each in found.pop(f"doubtful {role}", []) if any(map(str.isdigit, "".join(each.texts)))
        ]
        if doubtful and not found.keys() & {role, "handle" if role == "handle" else "calls"}:
            found[role] = doubtful
    if "calls" in found:
        found["calls"].sort(key=lambda column: not vocabulary.mentions(vocabulary.OFFERED, column.heading))
    elif "volume" in found:
        found["calls"] = first, *others = found["volume"]
        if others and "calls" not in named and len(words(others[0].heading)) == len(words(first.heading)):
            headings = some(shown(column.heading) for column in found["volume"])
            raise UnreadableError(
                f"Several columns could be offered calls: {headings}. Name the `calls_column`."
            )
    durations: tuple[str, ...] = ("handle",)
    if "handle" in named:
        durations = ()
    elif "handle" not in found or "wrap_up" in roles:
        parts = ("talk", "hold", "wrap_up") if "talk" in found else ("duration", "wrap_up")
        durations = parts if parts[0] in found else ("handle",)
    for role in (*COUNTS, "length", *durations):
        if role in found and role not in named:
            roles[role], *others = found[role]
            if others and role in ("calls", "handle", "talk"):
                findings.warn(
                    "similar_columns",
                    f"Column {shown(roles[role].heading)} was read, not "
                    f"{some(shown(c.heading) for c in others)}. "
                    f"Choose with `{OPTIONS.get(role, 'handle_time_column')}`.",
                )
    if not roles.keys() & {"handle", "talk", "duration"}:
        for role in DURATIONS:
            roles.pop(role, None)


def _add_labels(roles: Roles, free: list[ColumnSample], named: dict[str, int | None]) -> None:
    found: Roles = {}
    # A queue's name is better than its id.
    for column in sorted(free, key=lambda column: vocabulary.mentions(vocabulary.KEY, column.heading)):
        if vocabulary.mentions(vocabulary.ID, column.heading) or phrase(column.heading) == "id":
            found.setdefault("id", column)
        elif column.kind in ("text", "number") and (label := vocabulary.label_of(column.heading)):
            # Figures under "Queue" are extensions, but under "Queue wait" or "Service 20" they are measures.
            plain = set(words(column.heading)[1:]) <= {"name", "id", "number", "no", "nr", "code", "skill"}
            # "Call type" is the direction in some systems, and what the call is about in others.
            if phrase(column.heading) == "call type" and not re.search(
                "(?i)bound|incoming", " ".join(column.texts)
            ):
                continue
            if column.kind == "text" or plain:
                found.setdefault(label, column)
    if "group" in found:
        found.setdefault("queue", found.pop("group"))
    roles.update({role: column for role, column in found.items() if role not in named})


def _drop_personal_labels(roles: Roles, named: dict[str, int | None]) -> None:
    """A "Channel" or "File" that differs from call to call is a line or a recording, and names a person."""
    for role in roles.keys() & {"queue", "channel", "direction"} - named.keys():
        texts = roles[role].texts
        if len(set(texts)) > max(len(texts) * 0.8, 5):
            del roles[role]


def _all_ones(column: ColumnSample) -> bool:
    return set(column.texts) <= {"0", "1"}


def _layout(roles: Roles, free: list[ColumnSample]) -> str:
    """Intervals begin on round minutes, and calls come at any time."""
    times = clocks(roles.get("time", roles["date"]))
    counts = [roles[role] for role in COUNTS if role in roles]
    if "length" in roles or any(clock.length for clock in times):
        return "intervals"
    if "id" in roles and phrase(roles["id"].heading) != "id":
        return "calls"
    if not all(map(_all_ones, counts)):
        return "intervals"
    if sum((clock.second + 2) % 300 <= 4 for clock in times) > 0.8 * len(times):
        return "intervals"
    on_the_minute = len({clock.second % 60 for clock in times}) == 1
    has_figures = any(column.kind == "number" for column in free)
    if on_the_minute and has_figures and not roles.keys() & {"id", *COUNTS, *DURATIONS}:
        raise UnreadableError(
            "A row could be a call or an interval. Set `layout=calls`, or name the `calls_column`."
        )
    return "calls"


def _settle_counts(roles: Roles, free: list[ColumnSample], findings: Findings) -> None:
    if "calls" in roles:
        roles.pop("abandoned", None)
    elif "handled" in roles:
        which = (
            "handled and abandoned calls were added up" if "abandoned" in roles else "handled calls were read"
        )
        findings.warn(
            "no_offered_calls",
            f"No column of offered calls was found, so {which}. Demand may be higher. See `calls_column`.",
        )
    else:
        numbers = [column for column in free if column.kind == "number"]
        if len(numbers) != 1 or numbers[0].measure or vocabulary.basis_of(numbers[0].heading) == "average":
            choices = some(
                shown(column.heading) if column.heading else column.index + 1 for column in numbers
            )
            raise UnreadableError(
                "The rows look like intervals, but no column is known to hold offered calls. Name it with "
                f"`calls_column`{f' ({choices})' if choices else ''}, or set `layout=calls` if a row "
                "is one call."
            )
        roles["calls"] = numbers[0]
        roles.pop("abandoned", None)
        findings.warn(
            "calls_column_assumed",
            f"Column {numbers[0].index + 1} was read as offered calls, as it is the only one that could be.",
        )


def _is_detail(column: ColumnSample) -> bool:
    keyed = vocabulary.mentions(vocabulary.KEY, column.heading) and len(words(column.heading)) > 1
    return not column.measure and (column.kind in ("text", None) or keyed)
