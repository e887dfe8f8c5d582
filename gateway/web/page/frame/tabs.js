// The tabs, and the view that each one shows.

import { Badge } from "../ui/badge.js";
import { h, html } from "../ui/html.js";
import { signal } from "../vendor/signals.js";
import { InputsView } from "../views/inputs/view.js";
import { PatchView } from "../views/patch/view.js";
import { SetupView, useAccess } from "../views/setup/tab.js";
import { ShowView } from "../views/show/view.js";
import { StripsView } from "../views/strips/view.js";

/**
 * A view stays in the page while it is hidden, so that it keeps what has been typed into it.
 * @typedef {object} ViewProps
 * @property {import("../state.js").Status} status
 * @property {import("../rig/rig.js").Rig} rig
 * @property {boolean} hidden
 */

const TABS = [
  { name: "strips", title: "Strips", View: StripsView },
  { name: "show", title: "Show", View: ShowView },
  { name: "inputs", title: "Inputs", View: InputsView },
  { name: "patch", title: "Patch", View: PatchView },
];

const SETUP = { name: "setup", title: "Set-up" };

/** The address after its "#", which begins with a tab's name. An unknown one shows the first tab. */
export const tab = signal("");

/** @param {Omit<ViewProps, "hidden">} props */
export function Tabs({ status, rig }) {
  const access = useAccess();
  const address = tab.value;
  const shown = [...TABS, SETUP].find(({ name }) => name === address.split("/")[0]) ?? TABS[0];
  const offered = access?.role === "edit" || shown === SETUP ? [...TABS, SETUP] : TABS;
  const changes = `${status.changes.length || ""}`;
  const badge = h(Badge, { text: changes, tone: "warn", title: "Changed by consoles" });
  const links = offered.map(
    ({ name, title }) => html`
      <a href="#${name}" aria-current=${name === shown.name ? "page" : null}>
        ${title} ${name === "patch" && badge}
      </a>`,
  );
  return html`
    <nav class="tabs" aria-label="Views">${links}</nav>
    ${TABS.map(({ name, View }) => h(View, { status, rig, hidden: name !== shown.name }))}
    ${h(SetupView, { status, rig, hidden: shown !== SETUP, address, access })}`;
}
