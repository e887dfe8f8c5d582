// The control for a property that runs from 0 to 1.

import { h } from "../../ui/html.js";
import { Slider } from "../../ui/slider.js";

/** @param {import("../look.js").ControlProps<"level">} props */
export function LevelControl({ property: { name, title, description }, look, mixed, set }) {
  return h(Slider, {
    id: `look-${name}`,
    label: title,
    description,
    value: look[name],
    isMixed: mixed.includes(name),
    onChange: (level) => set({ [name]: level }),
  });
}
