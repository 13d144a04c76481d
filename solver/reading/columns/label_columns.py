"""The columns that say whose a row is: its queue, channel, direction and call id."""

import re

from solver.problem.faults import shown
from solver.reading.cells.words import phrase, words
from solver.reading.columns import vocabulary
from solver.reading.columns.arrangement import mostly
from solver.reading.columns.call_words import are_received_and_dialled, direction_of
from solver.reading.columns.samples import ColumnSample, Roles
from solver.reading.columns.vocabulary import is_word, mentions
from solver.reading.findings import UnreadableError, some

MOST_DIRECTIONS = 30
PLAIN_ENDINGS = {"name", "id", "number", "no", "nr", "code", "skill"}
_THE_CALL = vocabulary.any_of("call, contact, communication, appel, llamada, chamada, chiamata")


def add_labels(roles: Roles, free: list[ColumnSample], settled: set[str], filtered: set[int]) -> None:
    """`filtered` has the columns by which the user chose rows, whose choice is not second-guessed."""
    found: Roles = {}
    # A queue's name is better than its id.
    for column in sorted(free, key=lambda column: mentions(vocabulary.KEY, column.heading)):
        if (label := _label(column)) and label != "direction":
            found.setdefault(label, column)
    if "group" in found:
        found.setdefault("queue", found.pop("group"))
    if ids := [column for column in free if _id_rank(column)]:
        found["id"] = max(ids, key=_id_rank)
    # One column may hold both, as "Inbound call", "Outbound call" and "Email" do.
    others = [column for column in free if column not in found.values() or column is found.get("channel")]
    if "direction" not in settled and (direction := _direction(others, filtered)):
        found["direction"] = direction
    roles.update({role: column for role, column in found.items() if role not in settled})
    for role in ("direction", "channel"):
        if role in roles and roles[role].index in filtered:
            del roles[role]


def _id_rank(column: ColumnSample) -> int:
    """Higher for an id that is likelier to be shared by all the rows of a call."""
    if mentions(vocabulary.SHARED_ID, column.heading):
        return 3
    return 2 if mentions(vocabulary.ID, column.heading) else int(phrase(column.heading) == "id")


def _label(column: ColumnSample) -> str | None:
    label = vocabulary.label_of(column.heading)
    # Numbers under "Queue" are extensions, but under "Queue wait" or "Service 20" they are measures.
    is_plain = set(words(column.heading)[1:]) <= PLAIN_ENDINGS
    if _id_rank(column) or not (column.kind == "text" or (column.kind == "number" and is_plain)):
        return None
    # A telephone system's channel is a line, such as SIP/trunk-001b or DAHDI/2-1.
    if label == "channel" and mostly((re.search(r"\w/.*\d|@", text) for text in column.texts), 0.5):
        return None
    return label


def _direction(columns: list[ColumnSample], filtered: set[int]) -> ColumnSample | None:
    """By its values, whatever its heading. "Call type" is as often what the call is about."""
    few = [column for column in columns if len(set(column.texts)) <= MOST_DIRECTIONS]
    headed = [each for each in few if _label(each) == "direction" and phrase(each.heading) != "call type"]
    for column in headed:
        values = sorted(set(column.texts))
        is_understood = any(direction_of(text, abbreviated=True) for text in values)
        # Beside an E, an I may be internal.
        is_understood &= not {"E", "I"} <= {text.upper() for text in values}
        if len(values) > 1 and not is_understood and column.index not in filtered:
            raise UnreadableError(
                f"Column {shown(column.heading)} has {some(map(shown, values))}, and it is not clear which "
                f"calls are inbound. Keep those with `include={column.heading[:80]}:VALUE`."
            )
        return column
    return next((column for column in few if column.kind == "text" and _holds_directions(column)), None)


def _holds_directions(column: ColumnSample) -> bool:
    values = set(column.texts)
    if mentions(vocabulary.KIND, column.heading):
        if {text.upper() for text in values} == {"I", "O"} or are_received_and_dialled(values):
            return True
        # An "Internal" customer or ticket still makes an inbound call.
        is_of_the_call = is_word(vocabulary.KIND, column.heading) or mentions(_THE_CALL, column.heading)
        telling = [text for text in values if is_of_the_call or not phrase(text).startswith("intern")]
        if any(re.search("(?i)bound|incoming", text) or direction_of(text, whole=True) for text in telling):
            return True
    return {"inbound", "other"} <= {direction_of(text, whole=True) for text in values}


def refuse_a_column_of_measures(details: list[ColumnSample]) -> None:
    """Rows of offered calls and rows of the answered ones among them must not be added up."""
    for column in details:
        values = sorted(set(column.texts))
        wholes = [text for text in values if mentions(vocabulary.ALL_CALLS, text)]
        if wholes and any(vocabulary.measure_of(text) == "handled" for text in values):
            raise UnreadableError(
                f"Column {shown(column.heading)} gives each interval rows of different measures: "
                f"{some(map(shown, values))}. Keep the offered calls with "
                f"`include={column.heading[:80] or column.index + 1}:{wholes[0][:80]}`."
            )


def drop_personal_labels(roles: Roles, settled: set[str]) -> None:
    """A "Channel" or "File" that differs from call to call is a line or a recording, and names a person."""
    for role in roles.keys() & {"queue", "channel", "direction"} - settled:
        texts = roles[role].texts
        if len(set(texts)) > max(len(texts) * 0.8, 5):
            del roles[role]
