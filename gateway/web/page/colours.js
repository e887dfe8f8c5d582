// The inspector's controls for a look's colour. It offers only those that the LEDs can follow.

import { button, byId, control } from "./dom.js";
import { percent } from "./words.js";

const SWATCHES = {
  Red: "#ff0000",
  Amber: "#ff9900",
  Green: "#00ff00",
  Cyan: "#00ffff",
  Blue: "#0000ff",
  Magenta: "#ff00ff",
  White: "#ffffff",
};

const hex = (color) =>
  `#${color
    .slice(0, 3)
    .map((share) =>
      Math.round(share * 255)
        .toString(16)
        .padStart(2, "0"),
    )
    .join("")}`;

const WHITE_LEDS = [0, 0, 0, 1];

function offer(key, isOffered) {
  const input = byId(`look-${key}`);
  for (const each of [...input.labels, input, byId(`look-${key}-value`)]) each.hidden = !isOffered;
}

export class Colours {
  #gamut;
  #look;
  #show;

  /** `set` changes one key of the chosen look. */
  constructor(set) {
    const kelvins = (kelvin) => (kelvin ? `${Math.round(kelvin)} K` : "–");
    const share = (level) => (level === null ? "–" : percent(level));
    this.#show = {
      color: control(byId("look-color"), (color) => set("color", color)),
      kelvin: control(byId("look-kelvin"), (kelvin) => set("kelvin", kelvin), kelvins),
      white: control(byId("look-white"), (level) => set("color", this.#withWhite(level)), share),
    };
    for (const [name, color] of Object.entries(SWATCHES)) {
      const pick = () => set("color", name === "White" && this.#gamut.own ? WHITE_LEDS : color);
      const swatch = button("", "", pick);
      Object.assign(swatch, { ariaLabel: name, title: name, value: color });
      swatch.style.setProperty("--colour", color);
      byId("look-color").before(swatch);
    }
  }

  fit(gamut) {
    const [min, max] = (this.#gamut = gamut).kelvin;
    byId("swatches").hidden = !gamut.rgb;
    offer("white", gamut.rgbw);
    offer("kelvin", min < max);
    Object.assign(byId("look-kelvin"), { min, max });
  }

  update(look) {
    const { color, kelvin } = (this.#look = look);
    const white = color[3];
    this.#show.color(hex(color));
    this.#show.kelvin(kelvin);
    this.#show.white(kelvin ? null : white);
    const isWhite = String(color) === String(WHITE_LEDS);
    const pressed = isWhite ? SWATCHES.White : !white && hex(color);
    for (const each of byId("swatches").querySelectorAll("button")) {
      each.ariaPressed = each.value === pressed;
    }
  }

  /** The red, green and blue of a temperature are not what the LEDs show, so they are dropped. */
  #withWhite(level) {
    const { color, kelvin } = this.#look;
    return [...(kelvin ? [0, 0, 0] : color.slice(0, 3)), level];
  }
}
