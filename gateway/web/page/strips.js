// A card for each strip: its LEDs, its figures, and who drives each of its segments.

import { button, byId, element, setText } from "./dom.js";
import { LedView, matrixShape, wireShape } from "./leds.js";
import { makePickable } from "./pointing.js";
import { count, current, isLit, ownerBadge, whole } from "./words.js";
import { ZoneCard } from "./zones.js";

const FILTER_FROM = 12; // strips and segments

export function showBadge(node, text, tone) {
  setText(node, text);
  node.dataset.tone = tone;
}

class SegmentButton {
  #badge = element("span.badge");
  #why = element("span.why");

  constructor(segment, strip, choose) {
    this.segment = segment;
    this.node = button(".segment", element("strong", segment.name), () =>
      choose({ strip, segment, led: null }, { reveal: this.node, focus: true }),
    );
    this.node.append(this.#badge, this.#why);
  }

  update(status) {
    showBadge(this.#badge, ...ownerBadge(status));
    const { owner, look } = status;
    const doing = isLit(look) ? look.effect : look.on ? "brightness 0" : "off";
    const why = status.why.replace(`${this.#badge.textContent} from `, "");
    setText(this.#why, owner === "look" && doing !== "off" ? `${doing} · ${why}` : why);
  }
}

/** A matrix is drawn with the first of its strips. The wire is left out if it would add nothing. */
function shapesOf(strip) {
  const matrices = strip.segments.filter(
    (each) => (each.height > 1 || each.holes) && each.strips[0] === strip,
  );
  const allInMatrices = strip.segmentAt.every((segment) => matrices.includes(segment));
  return [...(allInMatrices ? [] : [wireShape(strip)]), ...matrices.map(matrixShape)];
}

class StripCard {
  #state = element("span.badge");
  #rate = element("span");
  #current = element("span");
  #meter = element("meter");
  #losses = element("span");
  #fault = element("p.fault");

  constructor(strip, choose) {
    this.strip = strip;
    this.views = shapesOf(strip).map((shape) => new LedView(shape));
    for (const view of this.views) makePickable(view, choose);
    this.buttons = strip.segments.map((segment) => new SegmentButton(segment, strip, choose));
    this.test = button(".quiet", "Test", () =>
      choose({ strip, segment: null, led: null }, { reveal: this.test, focus: true }),
    );
    this.test.ariaLabel = `Test strip ${strip.name}`;
    Object.assign(this.#meter, { ariaLabel: "Current against its limit", high: 0.9 });
    const facts = element("span.part", `${strip.part} · ${count(strip.pixels, "pixel")}`);
    this.node = element(
      "section.card.strip",
      element(
        "header",
        element("div.name", element("h2", strip.name), facts),
        element("div.figures", this.#rate, this.#current, this.#meter, this.#losses, this.#state),
        this.test,
      ),
      this.#fault,
      ...this.views.map((view) => view.node),
      element("div.segments", ...this.buttons.map((each) => each.node)),
    );
  }

  update(status) {
    for (const each of this.buttons) {
      if (status.segments.has(each.segment.name))
        each.update(status.segments.get(each.segment.name));
    }
    const figures = status.strips.get(this.strip.name);
    if (!figures) return;
    const { current_ma: ma, limit_ma: limit, dropped, errors } = figures;
    showBadge(this.#state, ...stateBadge(figures));
    // An unchanging picture is resent once a second, which would read as a very slow stream.
    const steady = figures.fps <= 1 && !figures.fault && !figures.asleep;
    setText(this.#rate, steady ? "steady" : `${whole(figures.fps)} fps`);
    setText(this.#current, limit ? `${current(ma)} of ${current(limit)}` : current(ma));
    const losses = [dropped && `${whole(dropped)} skipped`, errors && count(errors, "error")];
    setText(this.#losses, losses.filter(Boolean).join(" · "));
    this.#losses.classList.toggle("warn", errors > 0);
    setText(this.#fault, figures.fault ?? "");
    Object.assign(this.#meter, { hidden: !limit, value: limit ? ma / limit : 0 });
  }

  mark(choice) {
    for (const view of this.views) view.mark(choice);
    for (const each of this.buttons) each.node.ariaPressed = each.segment === choice.segment;
    this.test.ariaPressed = choice.strip === this.strip && !choice.segment && !choice.zone;
  }

  filter(word) {
    const matches = ({ name }) => name.toLowerCase().includes(word);
    for (const each of this.buttons)
      each.node.hidden = !matches(this.strip) && !matches(each.segment);
    this.node.hidden = !matches(this.strip) && !this.strip.segments.some(matches);
  }
}

function stateBadge({ fault, powered, asleep, limited, asleep_pixels: sleepers }) {
  if (fault) return ["Fault", "bad"];
  if (!powered) return ["Supply off", "sleep"];
  if (asleep) return [sleepers ? "Asleep" : "Idle", "sleep"];
  if (limited) return ["Limited", "warn"];
  return [sleepers ? `${whole(sleepers)} asleep` : "", "sleep"];
}

export class Strips {
  #cards;
  #views;
  #onScreen = new Set();
  #observers;

  /** `scrolled` is called when other strips have come onto the screen. */
  constructor(rig, choose, scrolled) {
    this.#cards = [
      ...rig.zones.map((zone, number) => new ZoneCard(zone, number, choose)),
      ...rig.strips.map((strip) => new StripCard(strip, choose)),
    ];
    this.#views = new Map(
      this.#cards.flatMap((card) => card.views).map((view) => [view.node, view]),
    );
    byId("strip-cards").replaceChildren(...this.#cards.map((card) => card.node));
    const sizes = new ResizeObserver((entries) => {
      for (const {
        target,
        contentRect: { width },
      } of entries) {
        if (width > 0) requestAnimationFrame(() => this.#views.get(target).resize(width));
      }
    });
    const sights = new IntersectionObserver((entries) => {
      for (const entry of entries) this.#see(this.#views.get(entry.target), entry.isIntersecting);
      scrolled();
    });
    this.#observers = [sizes, sights];
    for (const node of this.#views.keys()) this.#observers.forEach((each) => each.observe(node));

    byId("filter").hidden = rig.strips.length + rig.segments.length < FILTER_FROM;
    byId("filter").oninput = () => this.#filter();
    this.#filter();
  }

  close() {
    for (const observer of this.#observers) observer.disconnect();
  }

  numbersOnScreen() {
    const strips = [...this.#onScreen].flatMap((view) => view.shape.strips);
    return [...new Set(strips)].map((strip) => strip.number);
  }

  paint(changed) {
    for (const view of this.#onScreen) {
      if (view.shape.strips.some((strip) => changed.has(strip))) view.paint();
    }
  }

  update(status) {
    for (const card of this.#cards) card.update(status);
  }

  mark(choice) {
    for (const card of this.#cards) card.mark(choice);
  }

  #see(view, isOnScreen) {
    if (!isOnScreen) return this.#onScreen.delete(view);
    this.#onScreen.add(view);
    view.paint();
  }

  #filter() {
    const word = byId("filter").hidden ? "" : byId("filter").value.trim().toLowerCase();
    for (const card of this.#cards) card.filter(word);
    byId("no-match").hidden = this.#cards.some((card) => !card.node.hidden);
  }
}
