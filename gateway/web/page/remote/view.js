// What a remote shows. Its state changes only texts and colours, so nothing moves under a finger.

import { joined, whyDark } from "../format.js";
import { h, html } from "../ui/html.js";
import { Slider } from "../ui/slider.js";
import { command, connect, failure, linkState, state, thumbnails } from "./link.js";

/** @import { Markup } from "../ui/types.js" */
/** @import { Dimmer, RemoteState, Thumbnail } from "./types.js" */

const LINK_STATES = {
  connecting: "Connecting",
  connected: "",
  lost: "Offline. Check the Wi-Fi. It reconnects by itself.",
  refused: "Locked",
};

/** @param {{name: string}} props */
export function Remote({ name }) {
  const [link, shown] = [linkState.value, state.value];
  const trouble = LINK_STATES[link] || failure.value || (shown && whyDark(shown));
  const tone = link === "connecting" ? "" : trouble ? "bad" : "good";
  return html`
    <header data-tone=${tone}>
      <h1>${joined([name, shown?.title ?? null])}</h1>
      <p id="link" role="status">${trouble || "Connected"}</p>
    </header>
    ${link === "refused" && h(Refused, {})}
    ${shown && html`<main inert=${link !== "connected"}>${sections(shown)}</main>`}`;
}

function Refused() {
  return html`
    <main>
      <p class="card">This link does not work. Ask for the remote's present link or QR code.</p>
      <button onClick=${connect}>Try again</button>
    </main>`;
}

/** @param {RemoteState} shown */
function sections({ scenes, play, dim }) {
  const pictures = thumbnails.value;
  const sceneButtons = scenes.map(({ name, current }) =>
    h(BigButton, {
      key: name,
      name,
      state: current ? "On" : "",
      thumbnail: pictures?.scenes[name],
      action: () => command("scene", { scene: name }),
    }),
  );
  const playButtons = play.map(({ name, player, paused }) =>
    h(BigButton, {
      key: name,
      name,
      state: player === null ? "" : paused ? "Paused" : "Playing",
      thumbnail: pictures?.play[name],
      action: () => command("play", { name }),
    }),
  );
  const players = play.flatMap(({ player }) => player ?? []);
  function stop() {
    for (const player of players) command("stop", { player });
  }
  const stopButton = html`<button aria-disabled=${!players.length} onClick=${stop}>Stop</button>`;
  const dimmers = dim.map((dimmer, at) => h(DimmerCard, { key: dimmer.name, dimmer, at }));
  if (![...scenes, ...play, ...dim].length) {
    return html`<p class="card empty">This remote has no buttons yet.</p>`;
  }
  return [
    section("Looks", sceneButtons),
    section("Shows", playButtons, stopButton),
    section("Brightness", dimmers),
  ];
}

/** @type {(title: string, items: Markup[], button?: Markup) => Markup} */
const section = (title, items, button) => html`
  <section aria-label=${title} hidden=${!items.length}>
    <div class="row"><h2 class="eyebrow">${title}</h2>${button}</div>
    <div class="choices">${items}</div>
  </section>`;

/** @param {{name: string, state: string, thumbnail?: Thumbnail, action: () => void}} props */
function BigButton({ name, state, thumbnail, action }) {
  const rows = (Array.isArray(thumbnail) ? thumbnail : []).map(
    (colours) => html`<i style=${{ "--colours": colours.join() }}></i>`,
  );
  return html`
    <button class="big" aria-label=${name} aria-pressed=${state !== ""} onClick=${action}>
      <span class="thumbnail">${rows}</span>
      <strong>${name}</strong>
      <span class="state">${state}</span>
    </button>`;
}

/** @param {{dimmer: Dimmer, at: number}} props */
function DimmerCard({ dimmer: { name, level, mixed, taken_by }, at }) {
  /** @param {number} brightness */
  const onChange = (brightness) => command("look", { segment: name, brightness }, name);
  return html`
    <div class="card dimmer">
      ${h(Slider, { id: `dimmer-${at}`, label: name, value: level, isMixed: mixed, onChange })}
      <span class="note">${taken_by && `A ${taken_by === "clip" ? "show" : "console"} has it`}</span>
    </div>`;
}
