// The Show tab: clips, recording, saved scenes and the schedule.

import { get } from "../../api/requests.js";
import { namesPlaying } from "../../format.js";
import { isOffline, layoutCount } from "../../state.js";
import { useHoldStill } from "../../ui/hold-still.js";
import { h, html } from "../../ui/html.js";
import { useEffect, useState } from "../../vendor/hooks.js";
import { ClipsCard } from "./clips.js";
import { RecordCard } from "./record.js";
import { ScenesCard } from "./scenes.js";
import { ScheduleCard } from "./schedule.js";

/** @import { Answer, GetPath } from "../../api/types.js" */

const FRESH_MS = 10_000;

/** @param {import("../../frame/tabs.js").ViewProps} props */
export function ShowView({ status, rig, hidden }) {
  // The lists are too costly for the status, so they are fetched when it hints at a change.
  const { recording } = status;
  const playing = namesPlaying(status);
  const hints = [status.scenes, status.clips, status.warnings, playing, recording.state];
  const period = Math.floor(status.receivedAt / FRESH_MS);
  const isLive = !hidden && !isOffline.value;
  const revision = isLive ? JSON.stringify([hints, layoutCount.value, period]) : null;
  const clipList = useAnswer("/api/clips", revision);
  const sceneList = useAnswer("/api/scenes", revision);
  const schedule = useAnswer("/api/schedule", revision);
  const noteUse = useHoldStill([clipList, sceneList]);
  // A list that came late would push the cards below it away.
  if (!clipList || !sceneList) {
    return html`<p id="show-view" class="card empty" hidden=${hidden}>Waiting for the gateway</p>`;
  }
  const { clips, free_bytes: free } = clipList;

  return html`
    <div id="show-view" class="view stack" hidden=${hidden} inert=${isOffline.value}
      onPointerDown=${noteUse} onFocusIn=${noteUse}>
      <div class="view stack">
        ${h(ClipsCard, { rig, clips, free, playing })}
        ${h(RecordCard, { rig, clips, recording })}
      </div>
      <div class="view stack">
        ${h(ScenesCard, { rig, scenes: sceneList.scenes, current: status.scene })}
        ${schedule && h(ScheduleCard, schedule)}
      </div>
    </div>`;
}

/**
 * The last answer of a route, which is asked again for each new revision but null.
 * @template {GetPath} Path
 * @param {Path} path
 * @param {string | null} revision
 */
function useAnswer(path, revision) {
  const [answer, setAnswer] = useState(/** @type {Answer<Path> | null} */ (null));
  useEffect(() => {
    let isWanted = revision !== null;
    if (isWanted) get(path).then((fresh) => isWanted && fresh && setAnswer(fresh));
    return () => {
      isWanted = false;
    };
  }, [path, revision]);
  return answer;
}
