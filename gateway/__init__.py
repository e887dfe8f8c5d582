"""The running gateway: listeners, the show, the scheduler and the commands."""

from importlib.metadata import version

VERSION = version("pixelgate")
