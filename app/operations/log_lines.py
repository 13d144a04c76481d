"""Log lines on standard error: JSON for machines, text for a terminal, and no secrets in either."""

import json
import logging
import sys
from datetime import UTC, datetime

from app.log_context import log_fields
from app.settings import Settings
from app.storage.database import engine
from app.web.keys.store import SECRET


class LineFormatter(logging.Formatter):
    def __init__(self, as_json: bool, database_password: str | None) -> None:
        super().__init__()
        self._as_json = as_json
        self._password = database_password

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        message = record.getMessage()
        fields = {name: value for name, value in log_fields().items() if value is not None}
        trace = self.formatException(record.exc_info) if record.exc_info else ""
        if self._as_json:
            line = {"time": time, "level": record.levelname, "logger": record.name, "message": message}
            text = json.dumps(line | fields | ({"exception": trace} if trace else {}))
        else:
            pairs = (f"{name}={value}" for name, value in fields.items() if name.endswith("_id"))
            text = f"{' '.join([time, record.levelname, message, *pairs])}\n{trace}".rstrip()
        # Nothing logs a secret on purpose. This is for a key put in a path, or a URL in a library's error.
        text = SECRET.sub("[key]", text)
        return text.replace(f":{self._password}@", ":***@") if self._password else text


def configure_logging() -> None:
    settings = Settings.current()
    as_json = settings.log_format == "json" or (settings.log_format == "auto" and not sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(LineFormatter(as_json, engine().url.password))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    # Other libraries stay at WARNING: an HTTP client would log webhook URLs, which may hold tokens.
    for name in ("app", "uvicorn"):
        logging.getLogger(name).setLevel(settings.log_level.upper())
    # DBOS sets up a format of its own unless its logger has a handler.
    logging.getLogger("dbos").addHandler(logging.NullHandler())
