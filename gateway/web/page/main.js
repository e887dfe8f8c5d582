// Joins the link to the views.

import { hasToken, setToken } from "./api.js";
import { showChanges } from "./changes.js";
import { showLaunchers } from "./launchers.js";
import { byId, setText } from "./dom.js";
import { offerUniverses, showInputs } from "./inputs.js";
import { Inspector } from "./inspector.js";
import { Link } from "./link.js";
import { showNoAnswer, showOverview } from "./overview.js";
import { showPatch } from "./patch.js";
import { Rig } from "./rig.js";
import { offerTargets, showShow } from "./show.js";
import { Strips } from "./strips.js";

const VIEWS = ["strips", "show", "inputs", "patch"];
const LINK_STATES = {
  connecting: "Connecting",
  connected: "Connected",
  lost: "Reconnecting",
  locked: "Locked",
};

let layoutText, rig, strips, status, choice;

const inspector = new Inspector(choose);
const link = new Link({
  state: showState,
  status: takeStatus,
  layout: takeLayout,
  picture: takePicture,
});

function showState(state) {
  document.body.dataset.link = state;
  setText(byId("link"), LINK_STATES[state]);
  for (const node of document.querySelectorAll(".needs-link")) node.inert = state !== "connected";
  byId("sign-in").hidden = state !== "locked";
  byId("sign-out").hidden = !hasToken();
  if (state === "lost") showNoAnswer();
  if (state === "locked") {
    byId("main").hidden = true;
    setText(byId("sign-in-error"), hasToken() ? "The gateway does not accept that token." : "");
    byId("token").focus();
  }
}

function takeStatus(fresh) {
  if (status && status.version !== fresh.version) location.reload(); // the gateway was upgraded
  const byName = (entries) => new Map(Object.entries(entries));
  const targets = byName({ ...fresh.segments, ...fresh.zones });
  status = { ...fresh, targets, segments: byName(fresh.segments), strips: byName(fresh.strips) };
  showStatus();
}

function showStatus() {
  if (!status || !rig) return;
  byId("main").hidden = false;
  showOverview(status);
  showLaunchers(status);
  showShow(status);
  showChanges(status);
  showInputs(status);
  strips.update(status);
  inspector.update(status);
}

function takeLayout(text) {
  if (text !== layoutText) {
    layoutText = text;
    rig = new Rig(JSON.parse(text).layout);
    strips?.close();
    strips = new Strips(rig, choose, askForPicture);
    inspector.configure(rig);
    offerUniverses(rig.sheet);
    showPatch(rig.sheet);
    choose(chosenAgain(choice));
  }
  offerTargets(rig.sheet);
  showStatus();
  askForPicture();
}

/** The same choice in a new rig, as far as that still has it. */
function chosenAgain(old) {
  const same = (items, item) => items.find(({ name }) => name === item?.name);
  const zone = same(rig.zones, old?.zone);
  if (zone) return { strip: zone.here[0].strips[0], segment: null, led: null, zone };
  const strip = same(rig.strips, old?.strip) ?? rig.strips[0];
  if (strip.name === old?.strip.name && old.led !== null && old.led < strip.pixels) {
    return { strip, led: old.led, segment: strip.segmentAt[old.led] };
  }
  return {
    strip,
    led: null,
    segment: same(strip.segments, old?.segment) ?? strip.segments[0] ?? null,
  };
}

function takePicture(buffer) {
  const changed = rig.takePicture(buffer);
  requestAnimationFrame(() => {
    strips.paint(changed);
    inspector.showPixel();
    askForPicture();
  });
}

function askForPicture() {
  link.ask(strips.numbersOnScreen());
}

/** `fresh` has a strip, and a segment and an LED or null for either. It may add a zone. */
function choose(fresh, { reveal, focus } = {}) {
  choice = fresh;
  strips.mark(choice);
  inspector.show(choice);
  if (reveal) inspector.open(reveal, focus);
  if (status) inspector.update(status);
}

/** A link may carry the token after its "#", which a browser never sends. */
function followAddress() {
  const token = location.hash.match(/^#token=(.*)/)?.[1];
  if (token !== undefined) {
    history.replaceState(null, "", location.pathname);
    setToken(new URLSearchParams(`token=${token.replaceAll("+", "%2B")}`).get("token"));
    link.connect();
  }
  const shown = VIEWS.find((view) => location.hash === `#${view}`) ?? VIEWS[0];
  for (const view of VIEWS) {
    byId(`${view}-view`).hidden = view !== shown;
    document.querySelector(`.tabs [href="#${view}"]`).ariaCurrent = view === shown ? "page" : null;
  }
  if (document.body.dataset.link === "connected") showStatus();
}

byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  setToken(byId("token").value);
  byId("token").value = "";
  link.connect();
};
byId("sign-out").onclick = () => {
  setToken("");
  link.connect();
};
addEventListener("hashchange", followAddress);
followAddress();
link.connect();
