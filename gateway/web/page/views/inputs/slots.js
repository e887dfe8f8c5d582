// The card that shows the 512 levels of one universe.

import { get } from "../../api/requests.js";
import { INPUTS } from "../../format.js";
import { isOffline } from "../../state.js";
import { Badge } from "../../ui/badge.js";
import { h, html } from "../../ui/html.js";
import { useEffect, useMemo, useRef, useState } from "../../vendor/hooks.js";

/** @import { Schema } from "../../api/types.js" */

/** @typedef {{protocol: string, universe: number}} Universe */

const EVERY_MS = 200;
const NO_LEVELS = Array.from({ length: 512 }, () => null);

/** @param {Universe} universe */
const keyOf = ({ protocol, universe }) => `${protocol}/${universe}`;

/**
 * @param {object} props
 * @param {Schema<"PatchSheet">} props.sheet
 * @param {Schema<"SourceStatus">[]} props.sources
 * @param {boolean} props.isShown
 */
export function SlotsCard({ sheet, sources, isShown }) {
  const menu = useRef(/** @type {HTMLSelectElement | null} */ (null));
  const [picked, setPicked] = useState("");
  const universes = useMemo(() => universesIn(sheet), [sheet]);

  // Until the user picks a universe, the card goes to one that has something to show.
  const followed = useRef("");
  const source = sources.find(({ protocol }) => protocol !== "ddp");
  if (source && document.activeElement !== menu.current) {
    followed.current = keyOf({ protocol: source.protocol, universe: source.universes[0] });
  }
  const wanted = picked || followed.current;
  const shown = universes.find((each) => keyOf(each) === wanted) ?? universes.at(0);
  const slots = useSlots(isShown && !isOffline.value ? shown : undefined);
  const cells = useMemo(() => (slots?.levels ?? NO_LEVELS).map(cell), [slots]);

  /** @param {import("../../ui/types.js").EventOn<HTMLSelectElement>} event */
  const onInput = ({ currentTarget }) => setPicked(currentTarget.value);
  const options = universes.map(
    (each) => html`<option value=${keyOf(each)}>${INPUTS[each.protocol]} ${each.universe}</option>`,
  );
  const state = slots?.live
    ? h(Badge, { text: "Live", tone: "good" })
    : h(Badge, { text: "Silent", tone: "" });

  return html`
    <section class="card">
      <div class="row">
        <h2>Slots ${shown && slots && state}</h2>
        <label class="inline" hidden=${!shown}>
          Universe <select ref=${menu} id="universe" value=${shown && keyOf(shown)}
            onInput=${onInput}>${options}</select>
        </label>
      </div>
      <ol id="slots" class="slots ${slots?.live ? "" : "silent"}" aria-label="Levels by address" tabindex="0" hidden=${!shown}>
        ${cells}
      </ol>
      ${!shown && html`<p class="empty">No segment is patched to sACN or Art-Net.</p>`}
    </section>`;
}

/** @param {number | null} level */
const cell = (level) => html`<li style=${{ "--level": (level ?? 0) / 255 }}>${level}</li>`;

/** @type {(sheet: Schema<"PatchSheet">) => Universe[]} */
function universesIn({ segments, zones, controls }) {
  const blocks = [...segments, ...zones]
    .flatMap((each) => each.patches)
    .flatMap(({ protocol, blocks }) => blocks.map(({ universe }) => ({ protocol, universe })));
  return ["sacn", "artnet"].flatMap((protocol) => {
    const used = [...blocks, ...controls].filter((each) => each.protocol === protocol);
    const numbers = new Set(used.flatMap((each) => each.universe ?? []));
    return [...numbers].sort((a, b) => a - b).map((universe) => ({ protocol, universe }));
  });
}

/**
 * The last levels that were read. It goes on reading them for as long as it is given a universe.
 * @param {Universe | undefined} universe
 */
function useSlots(universe) {
  const [slots, setSlots] = useState(/** @type {Schema<"Slots"> | null} */ (null));
  useEffect(() => {
    let isWanted = true;
    if (universe) setSlots(null); // they are another universe's, or old
    async function poll() {
      if (!universe || !isWanted || isOffline.value) return;
      const fresh = await get("/api/slots/{protocol}/{universe}", universe);
      if (isWanted && fresh) setSlots(fresh);
      setTimeout(poll, EVERY_MS);
    }
    poll();
    return () => {
      isWanted = false;
    };
  }, [universe]);
  return slots;
}
