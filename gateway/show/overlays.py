"""Overlays: second looks, which lie over segments for a while and change nothing under them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from gateway.show.looks.animators import LookAnimators
from gateway.show.looks.look import Look
from gateway.show.owner import Owner
from gateway.show.targets import Targets
from mappings.model.commands import ShowOverlay
from mappings.model.looks import Blend, Over
from mappings.model.timing import Style
from mappings.plan import Plan

_PLAIN = Look()


@dataclass
class Overlay:
    """One segment's overlay."""

    look: Look = _PLAIN
    blend: Blend = "over"
    opacity: float = 1
    over: Over = "look"
    style: Style = "fade"
    fade_s: float = 0
    zone: str | None = None
    """The zone across which its style runs."""
    ends_at: float = math.inf
    """When it begins to fade out or, if it `is_ending`, has done so."""
    is_ending: bool = False

    def covers(self, owner: Owner) -> bool:
        return self.over == "live" or owner.kind in ("look", "clip")


class OverlayLayer:
    """At most one overlay for each segment.

    An overlay is two animations. One is its picture. The other is its mask: a grey that says how
    much of the picture shows, and that fades, wipes and blinks as any look does.
    """

    def __init__(self, now: float) -> None:
        self.overlays: dict[str, Overlay] = {}
        self._targets: Targets
        self.pictures, self.masks = LookAnimators(now), LookAnimators(now)

    def configure(self, plan: Plan, targets: Targets, now: float) -> None:
        self._targets = targets
        for name in self.overlays.keys() - plan.segments.keys():
            self._forget(name)
        for animators in (self.pictures, self.masks):
            animators.animations.configure(plan)
            for name, overlay in self.overlays.items():
                animators.of(name, overlay.look, targets.shape(name))
        self.publish(now)

    def show(self, command: ShowOverlay, name: str, now: float) -> None:
        """With a colour or an effect it is a new overlay. Otherwise it adjusts the present one."""
        old, zone = self.overlays.get(name), command.zone_of(name)
        is_new = not old or old.is_ending or command.sets_picture
        overlay = self.overlays[name] = Overlay() if is_new or not old else old
        overlay.look = overlay.look.changed(command, zone).model_copy(update={"on": True})
        for key in ("blend", "opacity", "over", "style"):
            if (value := getattr(command, key)) is not None:
                setattr(overlay, key, value)
        if is_new or command.fade:
            overlay.fade_s, overlay.zone = command.fade, zone
        if (for_s := command.flash or command.for_s) is not None:
            overlay.ends_at = now + (for_s or math.inf)

        shape, style = self._targets.shape(name), command.style or "fade"
        if command.flash:
            overlay.fade_s = 0
        fade_s = 0 if command.flash else command.fade
        picture = self.pictures.of(name, overlay.look, shape)
        picture.go(overlay.look, fade_s if old else 0, now, style, zone)
        if not old or command.effect:
            picture.start_over(now)
        mask, grey = self.masks.of(name, _PLAIN, shape), (overlay.opacity,) * 3
        shown = Look(on=not command.flash, color=(*grey, 0))
        mask.go(shown, fade_s, now, style, zone)
        if command.flash:
            mask.flash(command.flash, now)

    def end(self, name: str, now: float, command: ShowOverlay | None = None) -> None:
        """Fades an overlay out as it came in, unless the command says otherwise."""
        if not (overlay := self.overlays.get(name)):
            return
        fade_s, style, zone = overlay.fade_s, overlay.style, overlay.zone
        if command and "fade" in command.model_fields_set:
            fade_s = command.fade
        if command and command.style:
            style, zone = command.style, command.zone_of(name)
        mask = self.masks.of(name, _PLAIN, self._targets.shape(name))
        mask.go(mask.look.model_copy(update={"on": False}), fade_s, now, style, zone)
        overlay.ends_at, overlay.is_ending = now + fade_s, True

    def end_overdue(self, now: float) -> Iterator[str]:
        """Gives the segments whose overlay has begun to fade out, or has gone."""
        for name, overlay in list(self.overlays.items()):
            if overlay.ends_at <= now:
                if not overlay.is_ending:
                    self.end(name, overlay.ends_at)
                if overlay.ends_at <= now:
                    self._forget(name)
                yield name

    def publish(self, now: float) -> None:
        self.pictures.publish(self._targets, now)
        self.masks.publish(self._targets, now)

    def _forget(self, name: str) -> None:
        del self.overlays[name]
        self.pictures.forget(name)
        self.masks.forget(name)


class Overlays:
    """All overlays. One that flashes has a layer of its own, so that it ends no other."""

    def __init__(self, now: float) -> None:
        self.layers = self._steady, self._flashing = OverlayLayer(now), OverlayLayer(now)
        """From the bottom up."""

    @property
    def next_at(self) -> float:
        ends = (each.ends_at for layer in self.layers for each in layer.overlays.values())
        return min(ends, default=math.inf)

    def showing(self) -> dict[str, Overlay]:
        """Each segment's topmost one, of those that are not fading out."""
        found = (each for layer in self.layers for each in layer.overlays.items())
        return {name: overlay for name, overlay in found if not overlay.is_ending}

    def configure(self, plan: Plan, targets: Targets, now: float) -> None:
        for layer in self.layers:
            layer.configure(plan, targets, now)

    def carry_out(self, command: ShowOverlay, segment: str, now: float) -> None:
        if command.on is False:
            for layer in self.layers:
                layer.end(segment, now, command)
        else:
            (self._flashing if command.flash else self._steady).show(command, segment, now)

    def postpone(self, segment: str, until: float) -> None:
        """Keeps an overlay showing, if there is one."""
        if (overlay := self._steady.overlays.get(segment)) and not overlay.is_ending:
            overlay.ends_at = max(overlay.ends_at, until)

    def end_overdue(self, now: float) -> set[str]:
        return {name for layer in self.layers for name in layer.end_overdue(now)}

    def publish(self, now: float) -> None:
        for layer in self.layers:
            if layer.overlays:
                layer.publish(now)
