// What the page knows of the gateway. A component that reads a signal's `value` follows it.

import { computed, signal } from "./vendor/signals.js";

/** @import { Answer, Schema } from "./api/types.js" */
/** @import { Rig } from "./rig/rig.js" */

/** @typedef {"connecting" | "connected" | "lost" | "locked"} LinkState */
/** @typedef {ReturnType<typeof indexStatus>} Status */

export const linkState = signal(/** @type {LinkState} */ ("connecting"));
export const isOffline = computed(() => linkState.value !== "connected");

/** The last status. It stays while the link is lost, and goes when the user signs out. */
export const status = signal(/** @type {Status | null} */ (null));

/** Whether the link has been lost since the last status. */
export const isStale = signal(false);

export const rig = signal(/** @type {Rig | null} */ (null));

/** Counts the layout messages. Every change to the state folder sends one, even if it is alike. */
export const layoutCount = signal(0);

/**
 * Puts what users have named into Maps, where "constructor" is a name like any other.
 * @param {Answer<"/api/status">} sent
 */
export function indexStatus(sent) {
  /** @type {Map<string, Schema<"SegmentStatus">>} Segments and zones, which both have a look. */
  const targets = new Map(Object.entries({ ...sent.segments, ...sent.zones }));
  return {
    ...sent,
    targets,
    segments: new Map(Object.entries(sent.segments)),
    strips: new Map(Object.entries(sent.strips)),
    mixed: new Map(Object.entries(sent.mixed)),
    receivedAt: performance.now(),
  };
}
