// How numbers and the API's names are put to people.

export const INPUTS = {
  sacn: "sACN",
  artnet: "Art-Net",
  ddp: "DDP",
  osc: "OSC",
  oscquery: "OSCQuery",
  mdns: "mDNS",
  mqtt: "MQTT",
  web: "Web",
};

export const PATTERNS = {
  identify: { title: "Identify", hint: "All blink white" },
  walk: { title: "Walk", hint: "One pixel at a time" },
  "color-order": { title: "Colour order", hint: "1 red, 2 green, 3 blue" },
  ends: { title: "Ends", hint: "First green, last red" },
};

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export const whole = (number) => numbers.format(number);
export const percent = (share) => `${Math.round(share * 100)}%`;
export const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
export const current = (ma) => (ma < 999.5 ? `${whole(ma)} mA` : `${(ma / 1000).toFixed(1)} A`);
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const span = (first, last) => (first === last ? `${first}` : `${first}–${last}`);
export const sum = (items, read) => items.reduce((total, item) => total + read(item), 0);

export const isLive = (owner) => owner in INPUTS;
export const isLit = (look) => look.on && look.brightness > 0;
export const sender = (source) => source.name || source.address;

/** A badge's text and tone for whoever drives a segment. */
export function ownerBadge({ owner, look }) {
  if (isLive(owner)) return [INPUTS[owner], "good"];
  if (owner === "look") return look.on ? ["Look", "look"] : ["Off", ""];
  if (owner === "clip") return ["Clip", "look"];
  return [capital(owner), "warn"];
}

/** Ascending numbers, as in "1–4, 7". */
export function spans(ascending) {
  const runs = [];
  for (const number of ascending) {
    if (runs.at(-1)?.[1] === number - 1) runs.at(-1)[1] = number;
    else runs.push([number, number]);
  }
  return runs.map((run) => span(...run)).join(", ");
}

/** The first few of what may be hundreds of names. */
export function some(names, most = 3) {
  const rest = names.length - most;
  return rest > 1 ? `${names.slice(0, most).join(", ")} and ${rest} more` : names.join(", ");
}

export function bytes(size) {
  const power = Math.min(Math.floor(Math.log10(size || 1) / 3), 4);
  const scaled = size / 1000 ** power;
  return `${scaled.toFixed(power && scaled < 10 ? 1 : 0)} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

/** As a player shows it: "4:07" or "1:04:07". */
export function clock(seconds) {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  const two = (number) => `${number}`.padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(rest)}`;
}

export function duration(seconds) {
  if (seconds < 120) return `${whole(seconds)} s`;
  if (seconds < 7200) return `${whole(seconds / 60)} min`;
  return seconds < 172800 ? `${whole(seconds / 3600)} h` : `${whole(seconds / 86400)} days`;
}
