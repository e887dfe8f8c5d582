// The section that shows what this machine lacks for its strips.

import { h, html } from "../../../ui/html.js";
import { Findings } from "./findings.js";

export const Section = () => html`
  ${h(Findings, {})}
  <p class="why">
    In a terminal, <code>pixelgate doctor</code> also checks relays, the network and the broker.
  </p>`;
