// The whole page.

import { signOut } from "../api/connection.js";
import { token } from "../api/token.js";
import { Dock } from "../dock/dock.js";
import { duration } from "../format.js";
import { Tooltip } from "../leds/tooltip.js";
import { linkState, rig, status } from "../state.js";
import { Dialog } from "../ui/dialog.js";
import { h, html } from "../ui/html.js";
import { Alerts } from "./alerts.js";
import { SignIn } from "./sign-in.js";
import { Tabs } from "./tabs.js";
import { Tiles } from "./tiles.js";
import { TopBar } from "./top-bar.js";

/** @import { Rig } from "../rig/rig.js" */
/** @import { Status } from "../state.js" */

export function App() {
  return html`
    <div data-link=${linkState.value}>
      ${h(TopBar, { status: status.value })}
      ${h(SignIn, {})}
      ${status.value && rig.value && h(Main, { status: status.value, rig: rig.value })}
      ${h(Dock, { status: status.value })}
      ${h(Dialog, {})}
      ${h(Tooltip, {})}
    </div>`;
}

/** @param {{status: Status, rig: Rig}} props */
function Main({ status, rig }) {
  return html`
    <main>
      ${h(Alerts, { status })}
      ${h(Tiles, { status })}
      ${h(Tabs, { status, rig })}
      <footer>
        <span id="about">pixelgate ${status.version} · up ${duration(status.uptime_s)}</span>
        ${token.value && html`<button onClick=${signOut}>Sign out</button>`}
      </footer>
    </main>`;
}
