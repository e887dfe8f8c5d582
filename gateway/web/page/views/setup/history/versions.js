// The mapping's earlier versions: what each changed, and two ways back.

import { count } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { leaveAfter, linkTo } from "../address.js";
import { Form, LinkList } from "../fields.js";
import { file } from "../file.js";
import { merged, plain } from "../merge.js";
import { useJson } from "../rig/answers.js";
import { saveText } from "../save.js";
import { Difference } from "../save-dialog.js";
import { addStyles } from "../styles.js";

/** @import { Schema } from "../../../api/types.js" */
/** @import { Markup } from "../../../ui/types.js" */

/** @typedef {Schema<"HistoryEntry">} Entry */
/** @typedef {Schema<"PastVersion">} Version */

await addStyles(new URL("./history.css", import.meta.url));

const AUTHORS = { edit: "an edit", restore: "a restore", file: "the file on the machine" };
const dated = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {Entry} entry */
const titleOf = ({ at, by }) => `${dated.format(at * 1000)}, from ${AUTHORS[by]}`;

/** @param {import("../sections.js").SectionProps} props */
export function Section({ place }) {
  // A new version of the file gives a new address, so that the list is fetched again.
  const asOf = encodeURIComponent(file.value?.etag ?? "");
  const { answer, standIn } = useJson(`/api/mapping/history?as_of=${asOf}`);
  if (!answer) return standIn;
  /** @type {Entry[]} */
  const versions = answer.versions;
  const at = versions.findIndex(({ id }) => `${id}` === place[0]);
  if (at >= 0) return h(OneVersion, { entry: versions[at], before: versions[at + 1] });
  const items = versions.map((entry, index) => {
    const [first = "", ...others] = entry.changes;
    const more = others.length ? ` And ${count(others.length, "more change")}.` : "";
    return {
      href: linkTo("history", entry.id),
      title: titleOf(entry),
      detail: `${index === 0 ? "Running now. " : ""}${first}${more}`,
    };
  });
  return h(LinkList, { items, whenEmpty: "No version has been kept yet." });
}

/** @param {{entry: Entry, before?: Entry}} props */
function OneVersion({ entry, before = entry }) {
  const [asked, askedBefore] = [
    useJson(`/api/mapping/history/${entry.id}`),
    useJson(`/api/mapping/history/${before.id}`),
  ];
  if (!asked.answer) return asked.standIn;
  if (!askedBefore.answer) return askedBefore.standIn;
  /** @type {Version[]} */
  const [version, earlier] = [asked.answer, askedBefore.answer];
  const now = file.value?.text ?? "";
  const undone = merged({ base: version.text_to_save, yours: now, theirs: earlier.text_to_save });

  /** @type {(label: string, hint: string, text: string, notes?: string[]) => Markup} */
  function wayBack(label, hint, text, notes) {
    async function onSubmit() {
      await leaveAfter(saveText(text, { title: `${label}?`, notes }), linkTo("history"));
    }
    const isChange = plain(text) !== plain(now);
    return isChange && h(Form, { submit: label, onSubmit }, html`<p class="why">${hint}</p>`);
  }

  const keepsLater = "Take back what is listed here, and keep every later change.";
  const dropsLater = "Make the mapping as it was then, without any later change.";
  const tangled = html`
    <p class="why">This cannot be undone alone, because its lines have changed since.
      <a href=${linkTo("history", before.id)}>See the version before it.</a></p>`;
  return html`
    <div class="stack past-version">
      <h3>${titleOf(entry)}</h3>
      <ul>${version.changes.map((change) => html`<li>${change}</li>`)}</ul>
      ${!version.diff && html`<p>This is the oldest version that was kept.</p>`}
      ${version.diff && h(Difference, { diff: version.diff })}
      ${undone.isClean ? wayBack("Undo this change", keepsLater, undone.text) : tangled}
      ${wayBack("Go back to this version", dropsLater, version.text_to_save, version.notes)}
    </div>`;
}
