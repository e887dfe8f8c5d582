// The control for a colour: swatches, a picker, and a slider for white LEDs where there are some.

import { h, html } from "../../ui/html.js";
import { Slider } from "../../ui/slider.js";
import { useEdit } from "../../ui/use-edit.js";

const SWATCHES = {
  Red: "#ff0000",
  Amber: "#ff9900",
  Green: "#00ff00",
  Cyan: "#00ffff",
  Blue: "#0000ff",
  Magenta: "#ff00ff",
  White: "#ffffff",
};
const NO_COLOUR = { Black: "#000000" };
const WHITE_LEDS = [0, 0, 0, 1];

/** @param {number[]} shares */
function hex(shares) {
  const pairs = shares.map((share) => Math.round(share * 255).toString(16));
  return `#${pairs.map((pair) => pair.padStart(2, "0")).join("")}`;
}

/** @param {import("../look.js").ControlProps<"color"> & {meaning?: import("../../ui/types.js").Markup}} props */
export function ColorControl({
  property: { name, title, description },
  look,
  gamut,
  mixed,
  set,
  meaning,
}) {
  const [red, green, blue, white] = look[name];
  const rgb = [red, green, blue];
  const { shown, hold, release } = useEdit(hex(rgb));
  if (!gamut.rgb) return null;

  const isMain = name === "color"; // it needs no heading, and a temperature takes its place
  const isTemperature = isMain && look.kelvin !== null;
  const isWhite = String(look[name]) === String(WHITE_LEDS);
  const pressed = !mixed.includes(name) && (isWhite ? SWATCHES.White : !white && hex(rgb));

  const swatches = Object.entries({ ...(!isMain && NO_COLOUR), ...SWATCHES }).map(
    ([label, colour]) => {
      const value = colour === SWATCHES.White && gamut.own ? WHITE_LEDS : colour;
      return html`
      <button aria-label=${label} title=${label} aria-pressed=${colour === pressed}
        style=${{ "--colour": colour }} onClick=${() => set({ [name]: value })}></button>`;
    },
  );

  /** @param {import("../../ui/types.js").EventOn<HTMLInputElement>} event */
  function onInput({ currentTarget: { value } }) {
    hold(value);
    set({ [name]: value });
  }

  const whiteSlider = h(Slider, {
    id: `look-${name}-white`,
    label: "White LED",
    value: isTemperature ? null : white,
    // The red, green and blue of a temperature are not what the LEDs show, so they are dropped.
    onChange: (level) => set({ [name]: [...(isTemperature ? [0, 0, 0] : rgb), level] }),
  });

  return html`
    ${!isMain && html`<span class="label" title=${description}>${title}</span>`}
    ${meaning}
    <div class="swatches" role="group" aria-label=${title}>
      ${swatches}
      <input id="look-${name}" type="color" aria-label="Any colour" title="Any colour"
        value=${shown} onInput=${onInput} onBlur=${release} />
    </div>
    ${gamut.rgbw && whiteSlider}`;
}
