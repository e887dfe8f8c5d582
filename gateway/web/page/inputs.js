// The Inputs view: who is sending, the levels of one universe, and what was dropped.

import { request } from "./api.js";
import { byId, element, setText, table } from "./dom.js";
import { showBadge } from "./strips.js";
import { INPUTS, spans, whole } from "./words.js";

const SLOTS_EVERY_MS = 200;
const SOURCE_HEADINGS = ["Name", "Protocol", "Address", "Priority", "Universes", "Packets/s"];

const showSources = table(
  byId("sources"),
  SOURCE_HEADINGS,
  "No console is sending to a patched universe.",
);
const showUnpatched = table(
  byId("unpatched"),
  SOURCE_HEADINGS,
  "Nothing arrives that no segment uses.",
);
const showCounters = table(byId("counters"), ["Input", "Received", "Dropped"]);

const cells = Array.from({ length: 512 }, () => element("li"));
byId("slots").append(...cells);

function sourceRow({ name, protocol, address, priority, universes, rate }) {
  const where = protocol === "ddp" ? "–" : spans(universes);
  return [name || "No name", INPUTS[protocol], address, `${priority}`, where, whole(rate)];
}

function counterRow([name, { received, dropped }]) {
  const drops = Object.entries(dropped).map(
    ([why, times]) => `${whole(times)} ${why.replaceAll("_", " ")}`,
  );
  return [INPUTS[name] ?? name, whole(received), drops.join(" · ") || "–"];
}

// Until the user picks a universe, the viewer goes to one that has something to show.
let picked = false;
byId("universe").onchange = () => (picked = true);

function findLiveUniverse(sources) {
  const source = sources.find(({ protocol }) => protocol !== "ddp");
  if (source && !picked) byId("universe").value = `${source.protocol}/${source.universes[0]}`;
}

export function showInputs(status) {
  if (document.activeElement !== byId("universe")) findLiveUniverse(status.sources);
  showSources(status.sources.map(sourceRow));
  showUnpatched(status.unpatched.map(sourceRow));
  showCounters(Object.entries(status.inputs).map(counterRow));
}

export function offerUniverses({ segments, controls }) {
  const patches = [
    ...segments.flatMap((segment) => segment.patches),
    ...controls.map((each) => ({ protocol: each.protocol, blocks: [each] })),
  ];
  const options = ["sacn", "artnet"].flatMap((protocol) => {
    const blocks = patches
      .filter((patch) => patch.protocol === protocol)
      .flatMap((patch) => patch.blocks);
    const universes = [...new Set(blocks.map((block) => block.universe))].sort((a, b) => a - b);
    return universes.map(
      (number) => new Option(`${INPUTS[protocol]} ${number}`, `${protocol}/${number}`),
    );
  });
  const select = byId("universe");
  const before = select.value;
  select.replaceChildren(...options);
  if (options.some((option) => option.value === before)) select.value = before;
  byId("no-slots").hidden = options.length > 0;
  byId("slots").hidden = select.parentNode.hidden = options.length === 0;
}

async function refreshSlots() {
  const response = await request(`api/slots/${byId("universe").value}`);
  if (!response.ok) return;
  const { live, levels } = await response.json();
  showBadge(byId("slots-state"), ...(live ? ["Live", "good"] : ["Silent", ""]));
  levels.forEach((level, at) => {
    setText(cells[at], `${level}`);
    cells[at].style.setProperty("--level", level / 255);
  });
}

async function followSlots() {
  const inView = !byId("inputs-view").hidden && document.body.dataset.link === "connected";
  // A failure needs no word here: the link's own state tells of it.
  if (inView && byId("universe").value) await refreshSlots().catch(() => {});
  setTimeout(followSlots, SLOTS_EVERY_MS);
}

followSlots();
