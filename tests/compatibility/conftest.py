from tests.compatibility.interface import foyer, shared_broker, shared_foyer  # noqa: F401
