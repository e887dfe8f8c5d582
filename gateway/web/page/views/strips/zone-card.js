// The card of a zone, which draws its segments below one another, in the zone's order.
// A zone of matrices has them side by side, as its effects do.

import { count } from "../../format.js";
import { inspect } from "../../inspector/opening.js";
import { LedView } from "../../leds/led-view.js";
import { zoneShape } from "../../leds/shapes.js";
import { ofZone, selection } from "../../rig/selection.js";
import { h, html } from "../../ui/html.js";
import { useMemo } from "../../vendor/hooks.js";

/** @import { Zone } from "../../rig/rig.js" */

const LABEL_WIDTH = 66;

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `10px ${getComputedStyle(document.body).fontFamily}`;

/** @param {{zone: Zone, hidden: boolean, open: boolean}} props */
export function ZoneCard({ zone, hidden, open }) {
  const { shape, legend } = useMemo(() => {
    const { labels, legend } = rowLabels(zone);
    return { shape: zoneShape(zone, labels), legend };
  }, [zone]);

  return html`
    <details class="card zone" hidden=${hidden} open=${open}>
      <summary>
        <button class="quiet" aria-label="Control zone ${zone.name}"
          aria-pressed=${selection.value?.zone === zone}
          onClick=${(event) => inspect(ofZone(zone), event)}>Control</button>
        <h2>${zone.name}</h2>
        <span class="part">zone · ${count(zone.segments.length, "segment")}</span>
      </summary>
      ${h(LedView, { shape })}
      <p class="key-to-rows">${legend}</p>
    </details>`;
}

/**
 * Names that are too long for the margin give way to numbers, with a legend where one is needed.
 * @param {Zone} zone
 */
function rowLabels({ name: zone, here, segments }) {
  if (here.every(({ height }) => height > 1)) return { labels: null, legend: "" };
  const names = here.map(({ name }) => name);
  const doNamesFit = names.every((name) => ruler && ruler.measureText(name).width <= LABEL_WIDTH);
  if (doNamesFit) return { labels: names, legend: "" };
  const labels = names.map((name) => `${segments.indexOf(name) + 1}`);
  const isRepeat = names.every((name, at) => name === zone + labels[at]);
  const legend = names.map((name, at) => `${labels[at]}: ${name}`).join(" · ");
  return { labels, legend: isRepeat ? "" : legend };
}
