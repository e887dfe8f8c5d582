// The fields and frames that the Set-up tab's forms are made of. Values are strings, as in the file.

import { isOffline } from "../../state.js";
import { useBusy } from "../../ui/busy.js";
import { h, html } from "../../ui/html.js";
import { useId, useLayoutEffect, useRef, useState } from "../../vendor/hooks.js";
import { useHeldFile } from "./file.js";

/** @import { EventOn, Markup } from "../../ui/types.js" */
/** @import { Data } from "./sections.js" */

/**
 * @template [Value=string]
 * @typedef {object} FieldProps
 * @property {string} label
 * @property {Value | undefined} value
 * @property {(value: Value) => void} onChange
 * @property {string} [hint]
 * @property {boolean} [required]
 */
/** @typedef {any} Children Markup. Preact's own type for what `h` passes on is wider than ours. */
/** @typedef {string | {value: string, label: string, hint?: string}} Option */

/** @param {Option} option */
const spelt = (option) =>
  typeof option === "string" ? { value: option, label: option, hint: undefined } : option;

/**
 * An entry while it is being edited. A key that is set to "" is left out.
 * @param {Data} initial
 */
export function useDraft(initial) {
  const [draft, setDraft] = useState(initial);
  /** @type {(key: string, value: unknown) => void} */
  const set = (key, value) =>
    setDraft((before) => {
      const after = { ...before, [key]: value };
      if (value === "" || value === undefined) delete after[key];
      return after;
    });
  /** @param {string} key */
  const bind = (key) => ({
    value: draft[key],
    onChange: (/** @type {unknown} */ value) => set(key, value),
  });
  return { draft, set, bind, replace: setDraft };
}

/**
 * @param {string} id The control's.
 * @param {{label: string, hint?: string}} props
 * @param {Markup} control
 */
const labelled = (id, { label, hint }, control) => html`
  <div class="entry">
    <label for=${id}>${label}</label>
    ${control}
    ${hint && html`<p id="${id}-hint" class="why">${hint}</p>`}
  </div>`;

/**
 * @param {FieldProps & {type?: string, placeholder?: string, pattern?: string,
 *   suggestions?: string[], mistake?: string}} props A `mistake` keeps the form from being sent.
 */
export function TextField(props) {
  const { value, onChange, required, placeholder, pattern, suggestions, mistake } = props;
  const id = useId();
  const input = useRef(/** @type {HTMLInputElement | null} */ (null));
  useLayoutEffect(() => input.current?.setCustomValidity(mistake ?? ""), [mistake]);
  /** @param {EventOn<HTMLInputElement>} event */
  const onInput = (event) => onChange(event.currentTarget.value);
  const options = suggestions?.map((each) => html`<option value=${each} />`);
  const control = html`
    <input ref=${input} id=${id} type=${props.type ?? "text"} value=${value ?? ""}
      required=${required} placeholder=${placeholder} pattern=${pattern}
      list=${options && `${id}-list`} aria-describedby="${id}-hint" autocomplete="off"
      autocapitalize="off" spellcheck=${false} onInput=${onInput} />
    ${options && html`<datalist id="${id}-list">${options}</datalist>`}`;
  return labelled(id, props, control);
}

/** @param {FieldProps & {taken: string[]}} props */
export function NameField({ taken, ...props }) {
  const name = props.value?.trim() ?? "";
  const mistake = taken.includes(name) ? `"${name}" is taken. Choose another name.` : "";
  return h(TextField, { ...props, required: true, pattern: ".*\\S.*", mistake });
}

/**
 * @param {FieldProps & {min?: number, max?: number, step?: number | "any", unit?: string,
 *   placeholder?: string}} props
 */
export function NumberField(props) {
  const { value, onChange, required, min, max, step = 1, unit, placeholder } = props;
  const id = useId();
  /** @param {EventOn<HTMLInputElement>} event */
  const onInput = (event) => onChange(event.currentTarget.value);
  const isCount = step === 1 && min !== undefined && min >= 0;
  const control = html`
    <div class="with-unit">
      <input id=${id} type="number" inputmode=${isCount ? "numeric" : null} value=${value ?? ""}
        min=${min} max=${max} step=${step} required=${required} placeholder=${placeholder}
        aria-describedby="${id}-hint" onInput=${onInput} />
      ${unit && html`<span class="why">${unit}</span>`}
    </div>`;
  return labelled(id, props, control);
}

/**
 * A value that is none of the options is offered too, so that opening a form changes nothing.
 * @param {FieldProps & {options: Option[]}} props
 */
export function SelectField(props) {
  const { value = "", onChange, required } = props;
  const id = useId();
  const options = props.options.map(spelt);
  if (!options.some((each) => each.value === value)) options.unshift(spelt(value));
  /** @param {EventOn<HTMLSelectElement>} event */
  const choose = (event) => onChange(event.currentTarget.value);
  const control = html`
    <select id=${id} value=${value} required=${required} aria-describedby="${id}-hint"
      onChange=${choose}>
      ${options.map((each) => html`<option key=${each.value} value=${each.value}>${each.label}</option>`)}
    </select>`;
  return labelled(id, props, control);
}

/** @param {FieldProps<boolean>} props */
export function TickField({ label, value, onChange, hint, required }) {
  return html`
    <label class="choice">
      <input type="checkbox" checked=${value} required=${required}
        onChange=${() => onChange(!value)} />
      <span>${label} ${hint && html`<span class="why">${hint}</span>`}</span>
    </label>`;
}

/** One of a few, each on a card of its own. @param {FieldProps & {options: Option[]}} props */
export function Choices({ label, value, onChange, options, hint, required }) {
  const group = useId();
  const cards = options.map(spelt).map(
    (each) => html`
      <label key=${each.value} class="choice">
        <input type="radio" name=${group} checked=${each.value === value} required=${required}
          onChange=${() => onChange(each.value)} />
        <span>${each.label} ${each.hint && html`<span class="why">${each.hint}</span>`}</span>
      </label>`,
  );
  return fieldset(label, hint, cards);
}

/** Several, in the order ticked. @param {FieldProps<string[]> & {options: Option[]}} props */
export function Ticks({ label, value = [], onChange, options, hint, required }) {
  const offered = options.map(spelt);
  const others = value.filter((name) => !offered.some((each) => each.value === name));
  const ticks = [...offered, ...others.map(spelt)].map((each) =>
    h(TickField, {
      key: each.value,
      label: each.label,
      hint: each.hint,
      required: required && value.length === 0,
      value: value.includes(each.value),
      onChange: (isOn) =>
        onChange(isOn ? [...value, each.value] : value.filter((name) => name !== each.value)),
    }),
  );
  return fieldset(label, hint, ticks);
}

/** @type {(label: string, hint: string | undefined, choices: Markup) => Markup} */
const fieldset = (label, hint, choices) => html`
  <fieldset class="entry">
    <legend>${label}</legend>
    ${choices}
    ${hint && html`<p class="why">${hint}</p>`}
  </fieldset>`;

/**
 * @param {object} props
 * @param {() => unknown} props.onSubmit
 * @param {string} [props.submit] The label of its main button.
 * @param {() => unknown} [props.onRemove]
 * @param {Children} [props.children]
 */
export function Form({ onSubmit, submit = "Save", onRemove, children }) {
  useHeldFile();
  const { isBusy, run } = useBusy();
  // A disabled button would lose the focus, which a dialog must give back to it.
  const isIdle = !isBusy && !isOffline.value;
  /** @param {() => unknown} action */
  const handler = (action) => (/** @type {Event} */ event) => {
    event.preventDefault();
    if (isIdle) run(async () => action());
  };
  return html`
    <form class="setup-form" onSubmit=${handler(onSubmit)}>
      ${children}
      <div class="buttons">
        <button class="primary" aria-disabled=${!isIdle}>${submit}</button>
        ${
          onRemove &&
          html`<button type="button" class="danger" aria-disabled=${!isIdle}
            onClick=${handler(onRemove)}>Remove</button>`
        }
      </div>
    </form>`;
}

/**
 * @param {object} props
 * @param {{href: string, title: string, detail?: Markup}[]} props.items
 * @param {{href: string, label: string}} [props.add]
 * @param {string} [props.whenEmpty]
 */
export function LinkList({ items, add, whenEmpty }) {
  const rows = items.map(
    ({ href, title, detail }) => html`
      <li key=${href}>
        <a href=${href}><strong>${title}</strong> <span class="why">${detail}</span></a>
      </li>`,
  );
  return html`
    ${rows.length > 0 && html`<ul class="links">${rows}</ul>`}
    ${rows.length === 0 && whenEmpty && html`<p class="empty">${whenEmpty}</p>`}
    ${add && html`<a class="big-button" href=${add.href}>${add.label}</a>`}`;
}
