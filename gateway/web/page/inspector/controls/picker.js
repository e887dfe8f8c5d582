// The control for an effect or a palette: a button, which opens a list of moving samples.

import { labelOf } from "../../format.js";
import { Samples } from "../../leds/samples.js";
import { h, html } from "../../ui/html.js";
import { useLayoutEffect, useMemo, useRef, useState } from "../../vendor/hooks.js";

/** @import { Choice } from "../../rig/layout.js" */
/** @import { EventOn } from "../../ui/types.js" */
/** @typedef {import("../look.js").ControlProps<"choice">} Props */

/** @param {Props} props */
export function Picker(props) {
  const { name, title, description, choices } = props.property;
  const [isOpen, setOpen] = useState(false);
  const value = props.mixed.includes(name) ? "mixed" : props.look[name];
  const chosen = choices.find((choice) => choice.name === value);
  return html`
    <span id="${name}-title" class="label" title=${description}>${title}</span>
    <button id="look-${name}" class="picked" aria-haspopup="dialog" title=${chosen?.description}
      aria-labelledby="${name}-title look-${name}" onClick=${() => setOpen(true)}>
      ${labelOf(value)}${chosen && h(Ramp, chosen)}
    </button>
    ${isOpen && h(OpenPicker, { ...props, onClose: () => setOpen(false) })}`;
}

/** @param {Props & {onClose: () => void}} props */
function OpenPicker({ property: { name, title, choices }, target, look, set, onClose }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const samples = useMemo(() => new Samples({ target, property: name }), [target, name]);
  const [words, setWords] = useState("");
  const [family, setFamily] = useState("");

  const families = [...new Set(choices.flatMap((choice) => choice.family ?? []))];
  const found = matching(choices, words).filter((choice) => !family || choice.family === family);
  // Tab stops at one sample only, and the arrow keys go on from there.
  const entry = found.find((choice) => choice.name === look[name]) ?? found[0];

  useLayoutEffect(() => {
    dialog.current?.showModal();
    const chosen = dialog.current?.querySelector(".sample[tabindex='0']");
    if (chosen instanceof HTMLElement) chosen.focus();
    chosen?.scrollIntoView({ block: "center" });
    return () => samples.stop();
  }, [samples]);

  const listed = found.map((choice) => choice.name).join("\n");
  useLayoutEffect(() => {
    samples.paintOn(dialog.current?.querySelectorAll("canvas") ?? []);
  }, [samples, listed]);

  /** @param {Choice} choice */
  function choose(choice) {
    set({ [name]: choice.name });
    dialog.current?.close();
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    event.stopPropagation(); // or Escape would close the inspector too
    if (event.target instanceof HTMLInputElement && event.key === "Enter") {
      event.preventDefault(); // or the key would go on to press the button that opens the picker
      if (found.length) choose(found[0]);
    } else if (event.key.length === 1 && event.key !== " " && isSample(event.target)) {
      dialog.current?.querySelector("input")?.focus();
    } else if (dialog.current) moveFocus(event, [...dialog.current.querySelectorAll("button")]);
  }

  /** @param {Choice} choice */
  const sample = (choice) => html`
    <button key=${choice.name} class="sample" title=${choice.description}
      tabindex=${choice === entry ? 0 : -1} aria-pressed=${choice.name === look[name]}
      onClick=${() => choose(choice)}>
      <canvas data-name=${choice.name} width="1" height="1" aria-hidden="true"></canvas>
      <span>${labelOf(choice.name)}${h(Ramp, choice)}</span>
    </button>`;

  const groups = [...new Set(found.map((choice) => choice.family))].map(
    (each) => html`
      <div key=${each} class="samples" role="group" aria-label=${each ?? title}>
        ${each && html`<h3 class="eyebrow">${each}</h3>`}
        ${found.filter((choice) => choice.family === each).map(sample)}
      </div>`,
  );
  const familyMenu = html`
    <select aria-label="Family" value=${family}
      onInput=${(/** @type {EventOn<HTMLSelectElement>} */ e) => setFamily(e.currentTarget.value)}>
      <option value="">All families</option>
      ${families.map((each) => html`<option>${each}</option>`)}
    </select>`;

  return html`
    <dialog ref=${dialog} class="picker" aria-labelledby="picker-title" onClose=${onClose}
      onKeyDown=${onKeyDown} onClick=${closeFromBackdrop}>
      <header>
        <h2 id="picker-title">${`${title} for ${target}`}</h2>
        <button class="dismiss" aria-label="Close" onClick=${() => dialog.current?.close()}>×</button>
        <div>
          <input type="search" aria-label="Search" placeholder="Search" value=${words}
            onInput=${(/** @type {EventOn<HTMLInputElement>} */ e) => setWords(e.currentTarget.value)} />
          ${families.length > 0 && familyMenu}
        </div>
      </header>
      <div class="list">${groups.length ? groups : html`<p class="empty">Nothing matches.</p>`}</div>
    </dialog>`;
}

/**
 * A palette's colours from end to end.
 * @param {Choice} props
 */
function Ramp({ stops }) {
  return stops ? html`<i class="ramp" style=${{ "--stops": stops.join() }}></i>` : null;
}

/**
 * Those whose name has the words come first, and then those whose description has them.
 * @param {Choice[]} choices
 * @param {string} words
 */
function matching(choices, words) {
  /** @param {string} text */
  const has = (text) => text.toLowerCase().includes(words.trim().toLowerCase());
  const named = choices.filter((choice) => has(labelOf(choice.name)));
  return [...new Set([...named, ...choices.filter((choice) => has(choice.description))])];
}

/** @param {MouseEvent} event */
function closeFromBackdrop({ target }) {
  if (target instanceof HTMLDialogElement) target.close();
}

/** @param {EventTarget | null} element */
const isSample = (element) => element instanceof Element && element.matches(".sample");

/**
 * The arrow keys, Home and End move among the samples. From the search field, down enters them.
 * @param {KeyboardEvent} event
 * @param {HTMLElement[]} buttons
 */
function moveFocus(event, buttons) {
  const samples = buttons.filter(isSample);
  const at = event.target instanceof HTMLElement ? samples.indexOf(event.target) : -1;
  if (at < 0 && !(event.target instanceof HTMLInputElement && event.key === "ArrowDown")) return;
  const moves = new Map([
    ["ArrowLeft", () => samples[at - 1]],
    ["ArrowRight", () => samples[at + 1]],
    ["ArrowUp", () => inNextRow(samples[at], samples.slice(0, at).reverse())],
    ["ArrowDown", () => (at < 0 ? samples[0] : inNextRow(samples[at], samples.slice(at)))],
    ["Home", () => samples[0]],
    ["End", () => samples.at(-1)],
  ]);
  if (moves.has(event.key)) event.preventDefault();
  moves.get(event.key)?.()?.focus();
}

/**
 * The nearest sample in the first other row.
 * @param {HTMLElement} from
 * @param {HTMLElement[]} others
 */
function inNextRow(from, others) {
  const top = others.find((each) => each.offsetTop !== from.offsetTop)?.offsetTop;
  /** @param {HTMLElement} each */
  const distance = (each) => Math.abs(each.offsetLeft - from.offsetLeft);
  const row = others.filter((each) => each.offsetTop === top);
  return row.sort((one, other) => distance(one) - distance(other)).at(0);
}
