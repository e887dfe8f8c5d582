// Builds the page from text nodes only, so that no name can ever become markup.

export const byId = (id) => document.getElementById(id);

/** `element("p.note.bad", "text", child)` */
export function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  node.append(...children);
  return node;
}

export function button(selector, label, onclick) {
  return Object.assign(element(`button${selector}`, label), { onclick });
}

/** An `onclick` that disables its button until `act` is over. */
export const busy =
  (act) =>
  async ({ target }) => {
    target.disabled = true;
    await act();
    target.disabled = false;
  };

/** `act` gets the form's texts by name. If it says that it is done, the field `name` is emptied. */
export function onSubmit(form, act) {
  form.onsubmit = (event) => {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(form));
    const submit = async () => {
      if (await act({ ...fields, name: fields.name.trim() })) form.elements.name.value = "";
    };
    busy(submit)({ target: form.querySelector("button") });
  };
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Returns a function that shows a Map in `parent`. `make(key)` gives `{node, update(value)}`.
 * Nodes stay in place, so that a click or a selection survives the next status.
 */
export function liveList(parent, make) {
  const rows = new Map();
  return (items) => {
    for (const [key, row] of rows) {
      if (!items.has(key)) {
        row.node.remove();
        rows.delete(key);
      }
    }
    let next = parent.firstChild;
    for (const [key, value] of items) {
      if (!rows.has(key)) rows.set(key, make(key));
      const { node, update } = rows.get(key);
      if (node === next) next = node.nextSibling;
      else parent.insertBefore(node, next);
      update(value);
    }
  };
}

/** Returns a function that shows rows of texts in `parent`, or `whenEmpty` if there are none. */
export function table(parent, headings, whenEmpty = "") {
  const body = element("tbody");
  const head = element("thead", element("tr", ...headings.map((text) => element("th", text))));
  const whole = element("table", head, body);
  const note = element("p.empty", whenEmpty);
  parent.replaceChildren(whole, note);
  const showRows = liveList(body, () => {
    const cells = headings.map((heading) => {
      const cell = element("td");
      cell.dataset.heading = heading;
      return cell;
    });
    const update = (texts) => cells.forEach((cell, at) => setText(cell, texts[at]));
    return { node: element("tr", ...cells), update };
  });
  return (rows) => {
    whole.hidden = rows.length === 0;
    note.hidden = rows.length > 0;
    showRows(new Map(rows.entries()));
  };
}

/**
 * Returns a function that shows a Map as the rows of a list, which is hidden while it is empty.
 * Each value has a `title`, a `detail` and maybe a `note`. `actions(key)` gives the row's buttons.
 */
export function itemList(parent, actions = () => []) {
  const show = liveList(parent, (key) => {
    const texts = { title: element("strong"), detail: element("span.why"), note: element("p.note") };
    const buttons = element("div.actions", ...actions(key));
    const update = (item) => {
      for (const [name, node] of Object.entries(texts)) setText(node, item[name] ?? "");
    };
    return { node: element("li", element("div", ...Object.values(texts)), buttons), update };
  });
  return (items) => {
    parent.hidden = items.size === 0;
    show(items);
  };
}

export function definitions(pairs) {
  return pairs.flatMap(([term, text]) => [element("dt", term), element("dd", text)]);
}

const HANDS_OFF_MS = 700;

/**
 * Calls `act` as the user changes an input, and returns a function that shows the gateway's value.
 * That waits while the user is at it: an answer that is on its way would pull a slider back.
 */
export function control(input, act, describe) {
  const property = input.type === "checkbox" ? "checked" : "value";
  let handsOffUntil = 0;
  const caption = (value) => {
    if (!describe) return;
    setText(byId(`${input.id}-value`), describe(value));
    input.ariaValueText = describe(value);
    input.style.setProperty("--fill", `${(100 * input.value) / input.max}%`);
  };
  input.addEventListener("input", () => {
    const value = input.type === "range" ? input.valueAsNumber : input[property];
    handsOffUntil = performance.now() + HANDS_OFF_MS;
    caption(value);
    act(value);
  });
  input.addEventListener("blur", () => (handsOffUntil = 0));
  return (value) => {
    if (performance.now() < handsOffUntil) return;
    if (String(input[property]) !== String(value)) input[property] = value ?? input.defaultValue;
    caption(value);
  };
}

const TOAST_MS = 5000;
const READING_MS = 80; // for each letter
let toastTimer;

export function toast(text) {
  setText(byId("toast"), text);
  const lasts = Math.max(TOAST_MS, text.length * READING_MS);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => setText(byId("toast"), ""), lasts);
}
