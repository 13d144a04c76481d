import pytest

from app.failures import SetupError
from app.server import require_loopback


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "localhost.example"])
def test_only_loopback_is_served(host):
    with pytest.raises(SetupError, match="--host"):
        require_loopback(host)
