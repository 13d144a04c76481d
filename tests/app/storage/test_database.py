import json
import sqlite3
from contextlib import closing

import pytest

from app.storage.documents import UnreadableDocumentError, pack, unpack
from solver.problem import Counts
from tests.support.api import TINY_RUN


def test_reads_go_on_while_a_writer_holds_the_lock(server, http):
    run = server.succeeded(TINY_RUN)
    with closing(sqlite3.connect(server.folder / "shiftcast.db", timeout=30)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        for path in (f"/v1/runs/{run['id']}", "/v1/runs", "/v1/forecasts", "/readyz"):
            assert http.get(path, timeout=10).is_success


def test_documents_carry_their_format_version():
    packed = pack(Counts(calls=[1.5]))
    assert unpack(Counts, packed) == Counts(calls=[1.5])
    document = json.loads(packed)
    with pytest.raises(UnreadableDocumentError, match="newer"):
        unpack(Counts, json.dumps(document | {"format_version": document["format_version"] + 1}))
