// Asks before something is lost, or for a name. The browser's own prompts would stall the link.

import { byId, setText } from "./dom.js";

/**
 * Gives null if the user declines, and otherwise `{name, loop}`.
 * The fields for those two show only if they are given a value to start with.
 */
export function question(text, yes, { name, loop } = {}) {
  const [dialog, nameField, loopField] = ["", "-name", "-loop"].map((id) => byId(`question${id}`));
  setText(byId("question-text"), text);
  setText(byId("question-yes"), yes);
  nameField.hidden = nameField.disabled = name === undefined;
  nameField.value = name ?? "";
  loopField.parentNode.hidden = loop === undefined;
  loopField.checked = loop;
  dialog.returnValue = "";
  dialog.showModal();
  if (name === undefined) byId("question-no").focus();
  else nameField.select();
  return new Promise((resolve) => {
    dialog.onclose = () =>
      resolve(dialog.returnValue ? { name: nameField.value.trim(), loop: loopField.checked } : null);
  });
}

byId("question-no").onclick = () => byId("question").close();
