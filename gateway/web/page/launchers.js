// The buttons that recall scenes and start clips, and the bars for what is under way.

import { command, post } from "./api.js";
import { button, byId, element, liveList, setText } from "./dom.js";
import { clock } from "./words.js";

/** Returns a function that shows a button for each name, with the current one pressed. */
function launchButtons(id, fire) {
  const show = liveList(byId(id), (name) => {
    const node = button("", name, () => fire(name));
    return { node, update: (isCurrent) => (node.ariaPressed = isCurrent) };
  });
  return (names, current) => show(new Map(names.map((name) => [name, name === current])));
}

const showScenes = launchButtons("scenes", (scene) => command("scene", { scene }));
const showPlayable = launchButtons("playable", (name) => command("play", { name }));

const showBars = liveList(byId("under-way"), (kind) => {
  const [state, name, detail] = ["span.badge", "strong", "span.why"].map((each) => element(each));
  const [time, progress, stop] = ["time.why", "progress", "button"].map((each) => element(each));
  stop.append("Stop");
  stop.ariaLabel = `Stop ${kind}`;
  progress.ariaLabel = `Progress of ${kind}`;
  const node = element("div.card", element("p", state, name, detail, time), stop, progress);
  const update = (bar) => {
    node.dataset.tone = bar.tone;
    setText(state, bar.state);
    setText(name, bar.name);
    setText(detail, bar.detail);
    setText(time, clock(bar.position) + (bar.seconds ? ` of ${clock(Math.ceil(bar.seconds))}` : ""));
    Object.assign(progress, { hidden: !bar.seconds, max: bar.seconds || 1, value: bar.position });
    stop.onclick = bar.stop;
  };
  return { node, update };
});

function playingBar({ name, step, clip, scene, loop, seconds, position_s: position }) {
  const facts = [step && `step ${step}: ${clip ?? `scene ${scene}`}`, loop && "loops"];
  const detail = facts.filter(Boolean).join(" · ");
  const stop = () => command("stop", {});
  return { state: "Playing", tone: "look", name, detail, position, seconds, stop };
}

const RECORDER_STATES = { waiting: "Waiting for light", recording: "Recording", saving: "Saving" };

function recordingBar({ state, name, seconds: position, most_seconds: seconds }) {
  const stop = () => post("record", { stop: true }, { signal: null });
  const tone = state === "recording" ? "bad" : "warn";
  return { state: RECORDER_STATES[state], tone, name, detail: "", position, seconds, stop };
}

export function showLaunchers({ scenes, scene, clips, playlists, playing, recording }) {
  showScenes(scenes, scene);
  showPlayable([...playlists, ...clips], playing?.name);
  const bars = new Map();
  if (playing) bars.set("playing", playingBar(playing));
  if (recording.state in RECORDER_STATES) bars.set("recording", recordingBar(recording));
  showBars(bars);
}
