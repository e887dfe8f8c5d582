// The panel for whatever is chosen: a pixel's address, a segment's or zone's look, and the test patterns.

import { command } from "./api.js";
import { Colours } from "./colours.js";
import { button, byId, control, element, liveList, setText } from "./dom.js";
import { identify } from "./pointing.js";
import { showBadge } from "./strips.js";
import { PATTERNS, capital, count, isLit, isLive, ownerBadge, percent } from "./words.js";

function whyCovered({ owner, look }) {
  if (isLive(owner) || look.source === "live") return "To see the look, set the source to Look.";
  return owner === "clip" ? "To see the look, stop the clip." : "";
}

export class Inspector {
  #choice = null;
  #choose;
  #colours;
  #colourful;
  #gamuts;
  #opener = null;
  #showLook;
  #showFacts = liveList(byId("pixel-facts"), () => {
    const [term, text] = [element("dt"), element("dd")];
    const update = (pair) => [term, text].forEach((node, at) => setText(node, pair[at]));
    return { node: element("div", term, text), update };
  });

  constructor(choose) {
    this.#choose = choose;
    this.#wireLook();
    this.#wirePixel();
    for (const [pattern, { title, hint }] of Object.entries(PATTERNS)) {
      const start = button("", title, () => command("pattern", { pattern, ...this.#target() }));
      start.append(element("small", hint));
      byId("tests").append(start);
    }
    byId("close-inspector").onclick = () => this.#close();
    byId("inspector").onkeydown = (event) => {
      if (event.key === "Escape") this.#close();
    };
  }

  configure({ effects, colourful, gamuts }) {
    const options = effects.map(
      (name) => new Option(name === "off" ? "None" : capital(name), name),
    );
    byId("look-effect").replaceChildren(...options);
    this.#colourful = colourful;
    this.#gamuts = gamuts;
  }

  show(choice) {
    const { strip, segment, zone, led } = (this.#choice = choice);
    const chosen = zone ?? segment ?? strip;
    const kind = zone ? "Zone" : segment ? "Segment" : "Strip";
    setText(byId("chosen-kind"), `${kind} · ${count(chosen.pixels, "pixel")}`);
    setText(byId("chosen-name"), chosen.name);
    for (const id of ["look", "chosen-owner", "chosen-why"]) byId(id).hidden = chosen === strip;
    if (chosen !== strip) this.#colours.fit(this.#gamuts.get(chosen.name));
    Object.assign(byId("pixel-number"), { max: strip.pixels, value: led === null ? "" : led + 1 });
    byId("pixel-identify").disabled = led === null;
    this.showPixel();
  }

  /** On a phone the panel covers the lower half, so what opened it is moved clear of that. */
  open(opener, focus) {
    this.#opener = opener;
    document.body.classList.add("inspecting");
    opener.scrollIntoView({ block: "nearest" });
    byId("inspector").scrollTop = 0;
    if (focus) byId("inspector").focus({ preventScroll: true });
  }

  showPixel() {
    const { strip, led } = this.#choice;
    this.#showFacts(new Map(led === null ? [] : strip.describe(led).entries()));
  }

  update(status) {
    const segment = status.targets.get(this.#target().segment);
    if (!segment) return;
    const { owner, why, look } = segment;
    showBadge(byId("chosen-owner"), ...ownerBadge(segment));
    setText(byId("chosen-why"), isLive(owner) ? why : capital(why));
    setText(byId("look-covered"), whyCovered(segment));
    byId("colour-unused").hidden = !this.#colourful.includes(look.effect);
    setText(byId("colourful-effect"), capital(look.effect));
    this.#colours.update(look);
    const shown = { ...look, on: isLit(look) }; // at brightness 0, one press must give light
    for (const [key, show] of Object.entries(this.#showLook)) show(shown[key]);
    for (const each of byId("look-source").children) each.ariaPressed = each.value === look.source;
  }

  #close() {
    document.body.classList.remove("inspecting");
    this.#opener?.focus({ preventScroll: true });
  }

  #target() {
    const { strip, segment, zone } = this.#choice;
    const named = zone ?? segment;
    return named ? { segment: named.name } : { strip: strip.name };
  }

  #wireLook() {
    const set = (key, value) => command("look", { ...this.#target(), [key]: value });
    const wire = (key, describe) =>
      control(byId(`look-${key}`), (value) => set(key, value), describe);
    this.#showLook = {
      on: wire("on"),
      effect: wire("effect"),
      brightness: wire("brightness", percent),
      speed: wire("speed", percent),
    };
    for (const each of byId("look-source").children) each.onclick = () => set("source", each.value);
    byId("end-effect").onclick = () => set("effect", "off");
    this.#colours = new Colours(set);
  }

  #wirePixel() {
    const goTo = (wanted) => {
      const { strip } = this.#choice;
      const led = Math.max(0, Math.min(Math.round(wanted), strip.pixels - 1));
      this.#choose({ strip, led, segment: strip.segmentAt[led] });
    };
    const step = (by) => {
      const { strip, segment, led } = this.#choice;
      goTo(led === null ? strip.segmentAt.indexOf(segment ?? strip.segmentAt[0]) : led + by);
    };
    byId("pixel-back").onclick = () => step(-1);
    byId("pixel-on").onclick = () => step(1);
    byId("pixel-number").oninput = ({ target }) => target.value && goTo(target.valueAsNumber - 1);
    byId("pixel-identify").onclick = () => identify(this.#choice);
  }
}
