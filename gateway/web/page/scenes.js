// Saves the present looks as a scene, and renames and deletes those that were saved.

import { post } from "./api.js";
import { button, byId, itemList, onSubmit, toast } from "./dom.js";
import { question } from "./question.js";
import { some } from "./words.js";

const PATIENT = { signal: null }; // a memory card may take its time

let saved = new Map();

async function rename(name) {
  const answer = await question(`Rename the scene "${name}"`, "Rename", { name });
  if (answer) post("rename-scene", { name, to: answer.name }, PATIENT);
}

async function remove(name) {
  if (await question(`Delete the scene "${name}"?`, "Delete")) post("delete-scene", { name }, PATIENT);
}

const showList = itemList(byId("saved-scenes"), (name) => [
  button(".quiet", "Rename", () => rename(name)),
  button(".quiet", "Delete", () => remove(name)),
]);

onSubmit(byId("save-scene"), async ({ name, target, fade }) => {
  if (saved.has(name) && !(await question(`Replace the scene "${name}"?`, "Replace"))) return false;
  const fields = { name, segments: target ? [target] : null, fade: Number(fade) };
  const done = await post("save-scene", fields, PATIENT);
  if (done) toast(`The scene "${name}" is saved.`);
  return done;
});

function describe({ name, segments, hidden }) {
  const note = hidden ? "Not in use: the mapping has this name, or none of these segments." : "";
  return [name, { title: name, detail: some(segments), note }];
}

export function showScenes({ scenes }) {
  saved = new Map(scenes.filter((scene) => scene.saved).map(describe));
  showList(saved);
}
