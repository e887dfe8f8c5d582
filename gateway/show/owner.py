"""Decides who owns a segment: a live stream, a clip, the look, or what a lost stream left."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gateway.live.feeds import SURVIVAL_PROOF_S, Claim
from mappings.addresses import PROTOCOL_TITLES, PROTOCOLS, Protocol
from mappings.compiling.channels import Place
from mappings.compiling.wire_order import WireOrder
from mappings.model.properties import SourceName
from mappings.model.segments import SegmentSettings
from mappings.plan.segments import EffectStream, Stream

OwnerKind = Protocol | Literal["look", "hold", "black", "clip"]


class ClipSlice(NamedTuple):
    """The channels of a playing clip that one segment shows."""

    clip: str
    run: int
    """Tells one playing of the clip from another."""
    place: Place
    wire: WireOrder | None
    """Set if its pixels follow the wire."""
    address: int
    """Where the clip's frame lies among all levels."""


@dataclass(frozen=True)
class Owner:
    """What a segment shows, and why."""

    kind: OwnerKind
    why: str
    fade_ends_at: float = field(default=float("-inf"), compare=False)
    """Until then, what was shown before still shows through."""
    clip_slice: ClipSlice | None = None
    """Set while the kind is `clip`."""
    mix: tuple[Stream, ...] = ()
    """Set while a patch in the `effect` mode shows: all that show, from the lowest to the top."""
    faded_s: float = field(default=0, compare=False)
    """How much of the fade was over when it took the segment, as after a restart."""

    @property
    def is_live(self) -> bool:
        return self.kind in PROTOCOLS

    @property
    def streams(self) -> tuple[Stream, ...]:
        """The live streams that show."""
        return self.mix or ((self.kind,) if self.kind in PROTOCOLS else ())

    @property
    def lowest(self) -> OwnerKind | Literal["effect"]:
        """The kind that lies under any fixtures in the `effect` mode."""
        if not self.mix:
            return self.kind
        return "effect" if isinstance(self.mix[0], EffectStream) else self.mix[0]


class Arbiter:
    """The ownership rules of one segment."""

    def __init__(self, settings: SegmentSettings) -> None:
        self.settings = settings
        self.owner = Owner("look", "no live data")
        self._source: SourceName | None = None
        self._lost_at: float | None = None
        self._doubted: set[Stream] = set()
        """Streams that may have vanished together with the owner, and must not flash up."""
        self.expects_console = False
        """After a start, while the saved look would light under a console that never stopped."""
        self._was_expecting = False
        self._clip_slice: ClipSlice | None = None

    @property
    def is_waiting(self) -> bool:
        """Whether time alone may change the owner."""
        if self.expects_console:
            return True
        if self._doubted or self._lost_at is None:
            return bool(self._doubted)
        return self.owner.kind == "hold" and self.settings.on_loss != "hold"

    def is_settled(self, source: SourceName) -> bool:
        """Whether a look with this `source` leaves nothing to decide."""
        return source == self._source and self.owner.kind not in ("hold", "black")

    def release(self, now: float) -> None:
        """A client has set the look, which ends the black or the hold that a loss left."""
        if self._lost_at is None or self._doubted:
            return
        if now >= self._lost_at + self.settings.loss_hold:
            self._lost_at = None

    def decide(
        self,
        claims: Mapping[Stream, Claim],
        source: SourceName,
        now: float,
        fade_s: float = 0,
        clip_slice: ClipSlice | None = None,
        faded_s: float = 0,
    ) -> Owner:
        """Works out the owner. `fade_s` is that of the command or the clip that prompts this."""
        is_other_clip, self._clip_slice = clip_slice != self._clip_slice, clip_slice
        switched = self._source not in (None, source)
        self._source = source
        if any(each not in claims for each in self.owner.streams):
            self._lost_at, self._doubted = now, set(claims)
        proof = (self._lost_at or 0) + SURVIVAL_PROOF_S
        self._doubted = {p for p in self._doubted if p in claims and claims[p].heard_at < proof}
        trusted = {p: claim for p, claim in claims.items() if p not in self._doubted}
        if trusted or source == "look":
            self._lost_at, self._doubted = None, set()

        if trusted or source != "auto":
            self.expects_console = False
        was_expecting, self._was_expecting = self._was_expecting, self.expects_console

        if trusted and any(isinstance(each, EffectStream) for each in claims):
            trusted = dict(claims)  # the streams of a mix come back together
        shown = _shown(trusted) if source != "look" else []
        kind, why = _live(shown, trusted) if shown else self._without_live_data(source, now)
        mix = tuple(shown) if shown and isinstance(shown[-1], EffectStream) else ()
        if kind != "hold" and self.settings.on_loss == "look":
            self._lost_at = None  # the loss is over, whatever rules a reload may bring
        if kind == "look" and clip_slice:
            kind, why = "clip", f'clip "{clip_slice.clip}" is playing'
        clip_slice = clip_slice if kind == "clip" else None
        if (kind, clip_slice) == (self.owner.kind, self.owner.clip_slice):
            fade_ends_at, faded_s = self.owner.fade_ends_at, self.owner.faded_s
        else:
            at_once = kind == "hold" or (kind in PROTOCOLS and not switched)
            has_no_usual = was_expecting or self.expects_console or is_other_clip
            usual_s = 0 if has_no_usual else self.settings.loss_fade
            fade_ends_at = now + (0 if at_once else fade_s or usual_s)
        self.owner = Owner(kind, why, fade_ends_at, clip_slice, mix, faded_s)
        return self.owner

    def _without_live_data(self, source: SourceName, now: float) -> tuple[OwnerKind, str]:
        if source == "look":
            return "look", "its source is set to look"
        if self.expects_console:
            return "black", "the gateway has just started, and listens for a console"
        if self._doubted:
            return "hold", "its stream was lost, and the next has not been heard since"
        if self._lost_at is not None:
            if now < self._lost_at + self.settings.loss_hold:
                return "hold", "its stream was lost, and loss_hold is running"
            if self.settings.on_loss != "look":
                on_loss = self.settings.on_loss
                return on_loss, f"its stream was lost, and on_loss is {on_loss}"
        if source == "live":
            return "black", "its source is set to live, and there is no live data"
        return "look", "no live data"


def _protocol(stream: Stream) -> Protocol:
    return stream.protocol if isinstance(stream, EffectStream) else stream


def _shown(claims: Mapping[Stream, Claim]) -> list[Stream]:
    """The best stream of pixels, and over it the `effect` fixtures of the highest priority.

    A fixture counts once, in its best protocol. They keep the order that they have in `claims`.
    """
    ranked = sorted(claims, key=lambda s: (-claims[s].priority, PROTOCOLS.index(_protocol(s))))
    pixels: list[Stream] = [each for each in ranked if not isinstance(each, EffectStream)]
    best: dict[str | None, Stream] = {}
    for each in (fixtures := [each for each in ranked if isinstance(each, EffectStream)]):
        if claims[each].priority == claims[fixtures[0]].priority:
            best.setdefault(each.zone, each)
    return pixels[:1] + [each for each in claims if each in best.values()]


def _live(shown: list[Stream], claims: Mapping[Stream, Claim]) -> tuple[OwnerKind, str]:
    """The protocol of the top stream, and where each of them comes from."""

    def origin(stream: Stream) -> str:
        claim, zone = claims[stream], isinstance(stream, EffectStream) and stream.zone
        title = PROTOCOL_TITLES[_protocol(stream)] + (f' for zone "{zone}"' if zone else "")
        return f"{title} from {claim.source}, priority {claim.priority}"

    return _protocol(shown[-1]), ", over ".join(map(origin, reversed(shown)))
