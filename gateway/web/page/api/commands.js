// The dashboard's commands.

import { Queue } from "./queue.js";
import { post } from "./requests.js";

/** @import { Body, LookChange, PostPath } from "./types.js" */

const commands = new Queue();

/** No other command changes the blackout, so it need not wait for a slow one. */
const blackouts = new Queue();

/**
 * @template {PostPath} Path
 * @param {Path} path
 * @param {Body<Path>} fields
 */
export const command = (path, fields) => commands.add(() => post(path, fields));

/**
 * @param {string} segment
 * @param {LookChange} change
 */
export function setLook(segment, change) {
  const setting = JSON.stringify([segment, Object.keys(change)]);
  commands.add(() => post("/api/look", { segment, ...change }), setting);
}

/** @param {number} level */
export const setMaster = (level) => commands.add(() => post("/api/master", { level }), "master");

/**
 * @param {string} player
 * @param {number} position In seconds.
 */
export const seek = (player, position) =>
  commands.add(() => post("/api/seek", { player, position }), `seek ${player}`);

/** @param {boolean} on */
export const setBlackout = (on) => blackouts.add(() => post("/api/blackout", { on }), "blackout");
