"""Judges a text that is to replace a mapping. It blocks, and changes nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from http import HTTPStatus
from pathlib import Path

from gateway.editing.errors import EditError
from gateway.editing.guards import Reach, locked_changes
from gateway.editing.settings import Flat, flat
from gateway.editing.version import Version
from hardware.problems import Problem
from mappings.errors import MappingError
from mappings.loader import load, settings_in
from mappings.model.mapping import Mapping
from mappings.plan import Plan
from mappings.reading.lines import with_lines


@dataclass(frozen=True)
class Proposal:
    """A new version of the mapping that has no mistakes, and that an edit is allowed to make."""

    old: Version
    new: Version
    venue: Plan
    """The new version's plan, for all of its nodes."""
    settings: Flat


@dataclass(frozen=True)
class Judge:
    """Holds what a proposal is measured against."""

    running: Plan
    old: Version
    """What the file holds, which may be newer than what runs."""
    state_folder: Callable[[Plan], Path]

    @property
    def trusted_version(self) -> Version:
        """What an edit starts from: the file or, if that is broken, what runs."""
        return self.old if settings_of(self.old.raw) else Version(self.running.source)

    @property
    def trusted(self) -> Flat:
        return settings_of(self.trusted_version.raw) or {}

    def renamed(self, name: str) -> Plan:
        """The running plan under a new mapping's name, which may give it another state folder."""
        return replace(self.running, mapping=self.running.mapping.model_copy(update={"name": name}))

    def reach(self, settings: Flat) -> Reach:
        """What a mapping with these settings may name."""
        plans = self.running, self.renamed(str(settings["name",]))
        return Reach(self.trusted, self.running, [self.state_folder(each) for each in plans])

    def allowed_settings(self, new: Version) -> Flat:
        """A version's settings, with none of its files opened yet. Raises `EditError`."""
        if not (settings := settings_of(new.raw)):
            return self.proposal(new).settings  # which raises, with the mistakes
        found = [*locked_changes(self.trusted, settings), *self.reach(settings).problems(settings)]
        if found:
            raise self._refusal(HTTPStatus.FORBIDDEN, with_lines(found, new.raw))
        return settings

    def proposal(self, new: Version) -> Proposal:
        """Raises `EditError`. No file that the text names is opened unless it is within reach."""
        settings: Flat = {}
        out_of_reach: list[Problem] = []

        def admit(mapping: Mapping) -> list[Problem]:
            settings.update(flat(mapping))
            out_of_reach.extend(self.reach(settings).problems(settings))
            return out_of_reach

        try:
            venue = load(self.running.path, new.raw, admit)
        except MappingError as error:
            status = HTTPStatus.FORBIDDEN if out_of_reach else HTTPStatus.UNPROCESSABLE_ENTITY
            raise self._refusal(status, error.problems) from None
        if locked := locked_changes(self.trusted, settings):
            raise self._refusal(HTTPStatus.FORBIDDEN, with_lines(locked, new.raw))
        return Proposal(self.old, new, venue, settings)

    def _refusal(self, status: HTTPStatus, problems: Sequence[Problem]) -> EditError:
        return EditError(status, str(MappingError(self.running.path.name, problems)), problems)


@lru_cache(maxsize=2)
def settings_of(raw: bytes) -> Flat | None:
    """What a mapping's bytes say, or None if they have mistakes."""
    mapping = settings_in(raw)
    return flat(mapping) if mapping else None
