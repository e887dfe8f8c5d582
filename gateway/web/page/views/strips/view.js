// The Strips tab: scenes and clips to start, a card for each zone and strip, and the inspector.

import { command } from "../../api/commands.js";
import { namesPlaying } from "../../format.js";
import { Inspector } from "../../inspector/inspector.js";
import { opening } from "../../inspector/opening.js";
import { isOffline } from "../../state.js";
import { h, html } from "../../ui/html.js";
import { useState } from "../../vendor/hooks.js";
import { RoomCard } from "./room-card.js";
import { StripCard } from "./strip-card.js";
import { ZoneCard } from "./zone-card.js";

const SEARCH_FROM = 12; // strips and segments
const ZONES_OPEN_AT_FIRST = 3;

/** @param {import("../../frame/tabs.js").ViewProps} props */
export function StripsView({ status, rig, hidden }) {
  const [typed, setTyped] = useState("");
  const canSearch = rig.strips.length + rig.segments.length >= SEARCH_FROM;
  const search = canSearch ? typed.trim().toLowerCase() : "";
  /** @param {{name: string}} named */
  const matches = ({ name }) => name.toLowerCase().includes(search);
  /** @param {import("../../ui/types.js").EventOn<HTMLInputElement>} event */
  const onSearch = ({ currentTarget }) => setTyped(currentTarget.value);

  const zones = rig.zones.map((zone, at) =>
    h(ZoneCard, { key: zone.name, zone, hidden: !matches(zone), open: at < ZONES_OPEN_AT_FIRST }),
  );
  const strips = rig.strips.map((strip) => {
    const segments = matches(strip) ? strip.segments : strip.segments.filter(matches);
    const isFound = matches(strip) || segments.length > 0;
    return h(StripCard, { key: strip.name, strip, segments, status, hidden: !isFound });
  });
  const isAnyFound = [rig.zones, rig.strips, rig.segments].some((all) => all.some(matches));

  return html`
    <div id="strips-view" class="view split ${opening.value ? "inspecting" : ""}" hidden=${hidden}>
      <div class="stack ${status.patterns.length ? "testing" : ""}">
        <div class="tools">
          ${h(Launchers, {
            id: "scenes",
            label: "Scenes",
            names: status.scenes,
            current: [status.scene],
            start: (scene) => command("/api/scene", { scene }),
          })}
          ${h(Launchers, {
            id: "playable",
            label: "Play",
            names: [...status.playlists, ...status.clips],
            current: namesPlaying(status),
            start: (name) => command("/api/play", { name }),
          })}
          <input type="search" hidden=${!canSearch} onInput=${onSearch}
            placeholder="Find a strip or segment" aria-label="Find a strip or segment" />
        </div>
        ${rig.spots.length > 0 && h(RoomCard, { spots: rig.spots, hidden: search !== "" })}
        <div id="strip-cards" class="stack">${zones}${strips}</div>
        <p class="card empty" hidden=${isAnyFound}>
          ${search ? "No strip or segment has such a name." : "There are no strips yet."}
        </p>
        <ul class="legend" aria-label="Legend">
          <li><i class="key lit"></i>Lit</li>
          <li><i class="key black"></i>Black</li>
          <li><i class="key asleep"></i>Asleep</li>
          <li class="hint">Pick a pixel for its address. Arrow keys step, and Enter identifies.</li>
        </ul>
      </div>
      ${h(Inspector, { rig })}
    </div>`;
}

/**
 * A button for each name, with the current ones pressed.
 * @param {object} props
 * @param {string} props.id
 * @param {string} props.label
 * @param {string[]} props.names
 * @param {(string | null)[]} props.current
 * @param {(name: string) => void} props.start
 */
function Launchers({ id, label, names, current, start }) {
  const buttons = names.map(
    (name) => html`
      <button key=${name} aria-pressed=${current.includes(name)} onClick=${() => start(name)}>
        ${name}
      </button>`,
  );
  return html`
    <div id=${id} class="launchers" role="group" aria-label=${label} inert=${isOffline.value}>
      ${buttons}
    </div>`;
}
