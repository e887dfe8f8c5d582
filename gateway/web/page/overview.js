// What is always in view: the master, running patterns, faults and the summary.

import { command, wasTold } from "./api.js";
import { byId, control, element, liveList, setText } from "./dom.js";
import * as words from "./words.js";

const { INPUTS, PATTERNS, count, some, sum, whole } = words;

const TITLES = { ...INPUTS, reload: "Not reloaded", state: "Not saving", rdm: "RDM" };
const titleOf = (name) => TITLES[name] ?? words.capital(name);
const ALERT_LINES = 3;

let tiles = new Map();

const showMaster = control(byId("master"), (level) => command("master", { level }), words.percent);

byId("blackout").onclick = ({ target }) =>
  command("blackout", { on: target.ariaPressed !== "true" });

const showPatterns = liveList(byId("patterns"), () => {
  const [what, pixel, left] = [element("span.what"), element("strong"), element("span.left")];
  const stop = element("button", "Stop");
  const update = (run) => {
    const target = run.segment === null ? { strip: run.strip } : { segment: run.segment };
    const { title, hint } = PATTERNS[run.pattern];
    setText(what, `${title} on ${Object.entries(target)[0].join(" ")}`);
    setText(pixel, run.pixel === null ? hint : `Pixel ${run.pixel}`);
    setText(left, `${Math.ceil(run.remaining_s)} s`);
    stop.onclick = () => command("pattern", { pattern: "off", ...target });
  };
  return { node: element("div.pattern", element("div", what, pixel), left, stop), update };
});

const showAlerts = liveList(byId("alerts"), () => {
  const [title, first, summary, rest] = ["strong", "p", "summary", "p"].map((tag) => element(tag));
  const more = element("details", summary, rest);
  const node = element("div.alert", title, element("div", first, more));
  const update = (alert) => {
    const lines = alert.text.split("\n");
    node.dataset.tone = alert.tone;
    setText(title, alert.title);
    setText(first, lines.splice(0, ALERT_LINES).join("\n"));
    setText(summary, `${lines.length} more`);
    setText(rest, lines.join("\n"));
    more.hidden = lines.length === 0;
  };
  return { node, update };
});

const showTiles = liveList(byId("tiles"), (title) => {
  const [figure, detail] = [element("strong"), element("p")];
  const node = element("div.card.tile", element("h2.eyebrow", title), figure, detail);
  const update = (tile) => {
    node.dataset.tone = tile.tone ?? "";
    setText(figure, tile.figure);
    setText(detail, tile.detail);
  };
  return { node, update };
});

export function showOverview(status) {
  const title = [status.name, status.node].filter(Boolean).join(" · ");
  setText(byId("title"), title);
  document.title = title;
  setText(byId("about"), `pixelgate ${status.version} · up ${words.duration(status.uptime_s)}`);
  showMaster(status.master);
  byId("blackout").ariaPressed = status.blackout;
  showPatterns(
    new Map(status.patterns.map((run) => [JSON.stringify([run.segment, run.strip]), run])),
  );
  showAlerts(new Map(alerts(status).entries()));
  const kinds = { "Data in": data, Segments: owners, Output: output, Health: health };
  tiles = new Map(Object.entries(kinds).map(([name, describe]) => [name, describe(status)]));
  showTiles(tiles);
}

/** The last status must not go on vouching for a gateway that has gone. */
export function showNoAnswer() {
  const tile = { figure: "Unknown", detail: "The gateway does not answer", tone: "bad" };
  showTiles(tiles.set("Health", tile));
}

const untold = ({ notices }) => notices.filter((notice) => !wasTold(notice));

function alerts({ faults, warnings, inputs }) {
  const found = Object.entries(faults).map(([name, text]) => ({
    title: titleOf(name),
    text,
    tone: "bad",
  }));
  for (const [name, input] of Object.entries(inputs)) {
    const text = untold(input).join("\n");
    if (text) found.push({ title: titleOf(name), text, tone: "warn" });
  }
  if (warnings.length) found.push({ title: "Mapping", text: warnings.join("\n"), tone: "warn" });
  return found;
}

function data({ sources, unpatched }) {
  const strays = sum(unpatched, (source) => source.universes.length);
  if (sources.length) {
    const senders = some([...new Set(sources.map(words.sender))]);
    const detail = strays ? `${count(strays, "universe")} not patched · ${senders}` : senders;
    return {
      figure: `${whole(sum(sources, (source) => source.rate))} packets/s`,
      detail,
      tone: "good",
    };
  }
  if (!strays) return { figure: "No live data", detail: "No console is sending" };
  const [first] = unpatched;
  const universes = `${INPUTS[first.protocol]} universe ${words.spans(first.universes)}`;
  return {
    figure: "Not patched",
    detail: `${universes} from ${words.sender(first)}`,
    tone: "warn",
  };
}

function owners({ segments }) {
  const all = [...segments.values()];
  const live = sum(all, ({ owner }) => words.isLive(owner));
  const clips = sum(all, ({ owner }) => owner === "clip");
  const looks = sum(all, ({ owner, look }) => owner === "look" && words.isLit(look));
  const off = sum(all, ({ owner }) => owner === "look") - looks;
  const waiting = all.length - live - clips - looks - off;
  const others = [
    clips && `${clips} on a clip`,
    looks && `${looks} on a look`,
    off && `${off} off`,
    waiting && `${waiting} without data`,
  ];
  return {
    figure: `${live} of ${all.length} live`,
    detail:
      others.filter(Boolean).join(" · ") || (live ? "All follow a console" : "None is mapped"),
    tone: waiting ? "warn" : live ? "good" : "",
  };
}

function output({ strips, blackout, master }) {
  const all = [...strips.values()];
  const draw = words.current(sum(all, (strip) => strip.current_ma));
  if (blackout) return { figure: "Blackout", detail: `${draw}, estimated`, tone: "bad" };
  if (master === 0) return { figure: "Master at 0", detail: `${draw}, estimated`, tone: "warn" };
  const limited = sum(all, (strip) => strip.limited);
  if (limited)
    return { figure: draw, detail: `${count(limited, "strip")} at the limit`, tone: "warn" };
  const saved = sum(all, (strip) => strip.saved_ma);
  if (saved >= 1) return { figure: draw, detail: `Estimated; sleep saves ${words.current(saved)}` };
  return { figure: draw, detail: `${count(all.length, "strip")}, estimated` };
}

function health({ strips, faults, warnings, inputs }) {
  const dark = [...strips].filter(([, strip]) => strip.fault).map(([name]) => name);
  const failing = [...dark, ...Object.keys(faults).map(titleOf)];
  if (failing.length)
    return { figure: count(failing.length, "fault"), detail: some(failing), tone: "bad" };
  const doubts = [
    ...Object.entries(inputs).flatMap(([name, input]) => untold(input).map(() => titleOf(name))),
    ...warnings.map(() => "Mapping"),
  ];
  if (!doubts.length) return { figure: "No faults", detail: "Nothing to report", tone: "good" };
  const detail = `${count(doubts.length, "warning")}: ${[...new Set(doubts)].join(", ")}`;
  return { figure: "No faults", detail, tone: "warn" };
}
