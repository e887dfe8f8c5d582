// The bar at the top: the gateway's name, the link's state, the master and the blackout.

import { setBlackout, setMaster } from "../api/commands.js";
import { joined } from "../format.js";
import { isOffline, linkState } from "../state.js";
import { h, html } from "../ui/html.js";
import { Slider } from "../ui/slider.js";
import { useLayoutEffect } from "../vendor/hooks.js";

const LINK_STATES = {
  connecting: "Connecting",
  connected: "Connected",
  lost: "Reconnecting",
  locked: "Locked",
};

/** @param {{status: import("../state.js").Status | null}} props */
export function TopBar({ status }) {
  const title = status ? joined([status.name, status.node]) : "pixelgate";
  const { master = null, blackout = false } = status ?? {};

  useLayoutEffect(() => {
    document.title = title;
  }, [title]);

  return html`
    <header class="top">
      <div class="bar">
        <img src="dashboard/icon.svg" alt="" width="32" height="32" />
        <h1>${title}</h1>
        <p id="link" class="link" role="status">${LINK_STATES[linkState.value]}</p>
        <div class="grand" inert=${isOffline.value}>
          ${h(Slider, { id: "master", label: "Master", value: master, onChange: setMaster })}
          <button id="blackout" class="danger" aria-pressed=${blackout}
            onClick=${() => setBlackout(!blackout)}>Blackout</button>
        </div>
      </div>
    </header>`;
}
