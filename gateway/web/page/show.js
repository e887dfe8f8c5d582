// The Show view: keeps its lists fresh while it is open, and shows the schedule.

import { request } from "./api.js";
import { showClips, showRecording } from "./clips.js";
import { byId, itemList, setText } from "./dom.js";
import { showScenes } from "./scenes.js";
import { duration } from "./words.js";

const FRESH_MS = 10_000;
const EVENTS = 5;
const WRONG_CLOCK_S = 120;

const DATE = { weekday: "short", day: "numeric", month: "short" };
const TIME = { hour: "2-digit", minute: "2-digit" };
const dates = new Intl.DateTimeFormat("en-GB", { ...DATE, ...TIME, timeZone: "UTC" });

/** As the clock on the venue's wall reads, wherever the browser is. */
const wallTime = (iso) => dates.format(new Date(`${iso.slice(0, 19)}Z`));
const secondsBetween = (from, to) => (new Date(to) - new Date(from)) / 1000;

const showEvents = itemList(byId("events"));

function showSchedule({ now, events }) {
  const describe = ({ at, rule, action, name }) => {
    const what = { play: `Play ${name}`, scene: `Scene ${name}`, stop: "Stop" }[action];
    const facts = [wallTime(at), /^\d/.test(rule) ? "" : rule];
    facts.push(`in ${duration(secondsBetween(now, at))}`.replaceAll(" ", "\u00a0"));
    return { title: what, detail: facts.filter(Boolean).join(" · ") };
  };
  byId("events").parentNode.hidden = events.length === 0;
  showEvents(new Map(events.slice(0, EVENTS).map(describe).entries()));
  setText(byId("gateway-clock"), `Now ${wallTime(now)}`);
  const off = Math.abs(secondsBetween(now, Date.now()));
  const doubt = `The gateway's clock and this device's differ by ${duration(off)}.`;
  setText(byId("clock-doubt"), off > WRONG_CLOCK_S ? doubt : "");
}

const LISTS = { scenes: showScenes, clips: showClips, schedule: showSchedule };
let listed = { at: 0, basis: null };

async function refresh(basis) {
  const mine = (listed = { at: performance.now(), basis });
  for (const [path, show] of Object.entries(LISTS)) {
    // A failure needs no word here: the link's own state tells of it.
    const response = await request(`api/${path}`).catch(() => null);
    const list = response?.ok && (await response.json().catch(() => null));
    if (list && mine === listed) show(list);
  }
}

/** The lists are too costly for the status, so they are fetched when it hints at a change. */
export function showShow({ scenes, clips, playing, recording, warnings }) {
  if (byId("show-view").hidden) return;
  showRecording(recording);
  const basis = JSON.stringify([scenes, clips, playing?.name, recording.state, warnings]);
  if (basis !== listed.basis || performance.now() > listed.at + FRESH_MS) refresh(basis);
}

/** Each layout is a new plan, which every change to the state folder makes. */
export function offerTargets({ zones, segments }) {
  listed.basis = null;
  const names = [...zones, ...segments].map(({ name }) => name);
  for (const select of document.querySelectorAll("#show-view [name=target]")) {
    const before = select.value;
    select.replaceChildren(new Option("All", ""), ...names.map((name) => new Option(name, name)));
    if (names.includes(before)) select.value = before;
    select.parentNode.hidden = segments.length < 2;
  }
}
