// The card of a strip: its figures, its LEDs, and who drives each of its segments.

import { count, current, isLit, joined, whole } from "../../format.js";
import { inspect } from "../../inspector/opening.js";
import { LedView } from "../../leds/led-view.js";
import { matrixShape, wireShape } from "../../leds/shapes.js";
import { selection } from "../../rig/selection.js";
import { Badge, ownerBadge } from "../../ui/badge.js";
import { h, html } from "../../ui/html.js";
import { useMemo } from "../../vendor/hooks.js";

/** @import { Schema } from "../../api/types.js" */
/** @import { Segment, Strip } from "../../rig/rig.js" */
/** @import { BadgeProps } from "../../ui/badge.js" */

/**
 * @param {object} props
 * @param {Strip} props.strip
 * @param {Segment[]} props.segments Those to list.
 * @param {import("../../state.js").Status} props.status
 * @param {boolean} props.hidden
 */
export function StripCard({ strip, segments, status, hidden }) {
  const views = useMemo(() => shapesOf(strip).map((shape) => h(LedView, { shape })), [strip]);
  const figures = status.strips.get(strip.name);
  const selected = selection.value;
  const isSelected = selected?.strip === strip && !selected.segment && !selected.zone;
  const buttons = segments.map((segment) => {
    const state = status.segments.get(segment.name);
    return h(SegmentButton, { key: segment.name, strip, segment, ...describe(state) });
  });

  return html`
    <section class="card strip" hidden=${hidden}>
      <header>
        <div class="name">
          <h2>${strip.name}</h2>
          <span class=${figures?.fault ? "part fault" : "part"} title=${figures?.fault}>
            ${figures?.fault || `${strip.part} · ${count(strip.pixels, "pixel")}`}
          </span>
        </div>
        ${figures && h(Figures, figures)}
        <button class="quiet" aria-label="Test strip ${strip.name}" aria-pressed=${isSelected}
          onClick=${(event) => inspect({ strip }, event)}>Test</button>
      </header>
      ${views}
      <div class="segments">${buttons}</div>
    </section>`;
}

/**
 * A matrix is drawn with the first of its strips. The wire is left out if it would add nothing.
 * @param {Strip} strip
 */
function shapesOf(strip) {
  const matrices = strip.segments.filter(
    (each) => (each.height > 1 || each.holes) && each.strips[0] === strip,
  );
  const isAllMatrices = strip.segmentAt.every((each) => each && matrices.includes(each));
  return [...(isAllMatrices ? [] : [wireShape(strip)]), ...matrices.map(matrixShape)];
}

/** @param {Schema<"StripStatus">} figures */
function Figures(figures) {
  const { current_ma: ma, limit_ma: limit, fps, dropped, errors } = figures;
  // An unchanging picture is resent once a second, which would read as a very slow stream.
  const isSteady = fps <= 1 && !figures.fault && !figures.asleep;
  const losses = [dropped > 0 && `${whole(dropped)} skipped`, errors > 0 && count(errors, "error")];
  return html`
    <div class="figures">
      ${h(Badge, stateBadge(figures))}
      <span>${isSteady ? "steady" : `${whole(fps)} fps`}</span>
      <span>${limit ? `${current(ma)} of ${current(limit)}` : current(ma)}</span>
      <span class=${errors > 0 && "warn"}>${joined(losses)}</span>
      <meter aria-label="Current against its limit" hidden=${!limit} high="0.9"
        value=${limit ? ma / limit : 0}></meter>
    </div>`;
}

/** @type {(figures: Schema<"StripStatus">) => BadgeProps} */
function stateBadge({ fault, powered, asleep, limited, asleep_pixels: sleepers }) {
  if (fault) return { text: "Fault", tone: "bad" };
  if (!powered) return { text: "Supply off", tone: "sleep" };
  if (asleep) return { text: sleepers ? "Asleep" : "Idle", tone: "sleep" };
  if (limited) return { text: "Limited", tone: "warn" };
  return { text: sleepers ? `${whole(sleepers)} asleep` : "", tone: "sleep" };
}

/** @type {(state: Schema<"SegmentStatus"> | undefined) => BadgeProps & {why: string}} */
function describe(state) {
  if (!state) return { text: "", tone: "", why: "" };
  const { owner, look } = state;
  const badge = ownerBadge(state);
  const doing = isLit(look) ? look.effect : look.on ? "brightness 0" : "off";
  const why = state.why.replace(`${badge.text} from `, "");
  const passing = [state.overlay && "overlay", state.returns_in_s !== null && "for a time"];
  return { ...badge, why: joined([owner === "look" && doing !== "off" && doing, ...passing, why]) };
}

/**
 * There may be thousands. As it reads a signal, it renders only when that or a prop has changed.
 * @param {{strip: Strip, segment: Segment, why: string} & BadgeProps} props
 */
function SegmentButton({ strip, segment, text, tone, why }) {
  return html`
    <button class="segment" aria-pressed=${selection.value?.segment === segment}
      onClick=${(event) => inspect({ strip, segment }, event)}>
      <strong>${segment.name}</strong>
      ${h(Badge, { text, tone })}
      <span class="why" title=${why}>${why}</span>
    </button>`;
}
