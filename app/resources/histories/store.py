"""Stored histories, for the resources that build on them."""

from collections.abc import Sequence

from app.resources.histories.packing import unpack_counts
from app.resources.histories.tables import HistoryRecord
from app.storage import records
from app.storage.database import reading
from solver.problem.history import History


def load_history(history_id: str, pointer: str | None = None, queues: Sequence[str] | None = None) -> History:
    """The sum of these queues, or of all. An unknown id is a 404, or a 422 at `pointer` if one is given."""
    with reading() as session:
        packed = records.find(session, HistoryRecord, history_id, pointer).counts
    return unpack_counts(packed).history(queues)
