// A slider with its label and its value, as three cells of its parent's grid.

import { percent } from "../format.js";
import { html } from "./html.js";
import { useEdit } from "./use-edit.js";

/**
 * @typedef {object} SliderProps By default it runs from 0 to 100 %.
 * @property {string} id
 * @property {string} label
 * @property {string} [description]
 * @property {number | null} value Null while it has no meaning.
 * @property {boolean} [isMixed] Whether it stands for several values, of which `value` is one.
 * @property {(value: number) => void} onChange
 * @property {{min: number, max: number, step: number, rest: number}} [scale] Null shows at `rest`.
 * @property {(value: number) => string} [format]
 * @property {string} [track] The class of a track that has colours of its own.
 */

const LEVEL = { min: 0, max: 1, step: 0.01, rest: 0 };

/** @param {SliderProps} props */
export function Slider(props) {
  const { id, label, description, onChange, track, scale = LEVEL, format = percent } = props;
  const { shown, hold, release } = useEdit(props.value);
  const text = props.isMixed ? "Mixed" : shown === null ? "–" : format(shown);
  const position = shown ?? scale.rest;
  const fill = percent((position - scale.min) / (scale.max - scale.min));

  /** @param {import("./types.js").EventOn<HTMLInputElement>} event */
  function onInput({ currentTarget: { valueAsNumber } }) {
    hold(valueAsNumber);
    onChange(valueAsNumber);
  }

  return html`
    <label for=${id} title=${description}>${label}</label>
    <input id=${id} class=${track} type="range" min=${scale.min} max=${scale.max} step=${scale.step}
      value=${`${position}`} aria-valuetext=${text} style=${{ "--fill": fill }}
      onInput=${onInput} onBlur=${release} />
    <span class="value">${text}</span>`;
}
