// The control for a colour temperature, within the range that the LEDs can show.

import { h } from "../../ui/html.js";
import { Slider } from "../../ui/slider.js";

/** @param {import("../look.js").ControlProps<"kelvin">} props */
export function KelvinControl({ property: { name, title, description }, look, gamut, mixed, set }) {
  const [min, max] = gamut.kelvin;
  if (min === max) return null;
  return h(Slider, {
    id: `look-${name}`,
    label: title,
    description,
    value: look[name],
    isMixed: mixed.includes(name),
    onChange: (kelvin) => set({ [name]: kelvin }),
    scale: { min, max, step: 50, rest: (min + max) / 2 },
    format: (kelvin) => `${Math.round(kelvin)} K`,
    track: "kelvin",
  });
}
