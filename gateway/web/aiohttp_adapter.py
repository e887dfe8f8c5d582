"""The adapter for aiohttp: the one private name of it that we use.

tests/gateway/runtime/test_garbage.py checks its effect. A release without the name needs nothing.
"""

from aiohttp import web_app


def forget_applications() -> None:
    """Empties aiohttp's cache of handlers, which running servers fill again as they need.

    It would keep up to 1024 stopped servers alive, each with its plan and all of its tables.
    """
    if cache := getattr(web_app, "_cached_build_middleware", None):
        cache.cache_clear()
