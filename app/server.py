"""The two long-lived processes: the server and the worker."""

import ipaddress
import logging
import signal
from contextlib import nullcontext
from types import FrameType

import uvicorn

from app.api import create_api
from app.failures import SetupError
from app.schema import migrate
from app.shutdown import stopping
from app.workers.running import running_worker

GRACE_SECONDS = 10

logger = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        # Uvicorn's own handler raises the signal again on exit, before the worker has handed over.
        stopping.set()
        self.should_exit = True


def serve(host: str, port: int, with_worker: bool) -> None:
    require_loopback(host)
    _configure_logging()
    migrate()
    config = uvicorn.Config(
        create_api(), host, port, log_config=None, timeout_graceful_shutdown=GRACE_SECONDS
    )
    with running_worker() if with_worker else nullcontext():
        _Server(config).run()


def work() -> None:
    _configure_logging()
    migrate()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with running_worker():
            logger.info("The worker is running")
            stopping.wait()
    except KeyboardInterrupt:
        logger.info("The worker has stopped")


def _configure_logging() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    for name in ("app", "uvicorn"):
        logging.getLogger(name).setLevel(logging.INFO)


def require_loopback(host: str) -> None:
    try:
        is_loopback = ipaddress.ip_address(host).is_loopback
    except ValueError:
        is_loopback = host == "localhost"
    if not is_loopback:
        raise SetupError(
            f"--host {host} would let anyone on the network in. Use 127.0.0.1, ::1 or localhost."
        )
