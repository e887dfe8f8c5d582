"""Spares a start the reading of root certificates that nothing will use."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

_BUNDLE = "SSL_CERT_FILE"


@contextmanager
def no_root_certificates() -> Iterator[None]:
    """Gives OpenSSL an empty bundle. Use it only while no service runs.

    Importing aiohttp parses the system's bundle twice, for a client that a gateway never uses.
    """
    usual = os.environ.get(_BUNDLE)
    os.environ[_BUNDLE] = os.devnull
    try:
        yield
    finally:
        if usual is None:
            del os.environ[_BUNDLE]
        else:
            os.environ[_BUNDLE] = usual
