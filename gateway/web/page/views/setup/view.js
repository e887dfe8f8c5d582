// The Set-up tab: the list of its sections, or the one that the address names.

import { layoutCount } from "../../state.js";
import { h, html } from "../../ui/html.js";
import { useModule } from "../../ui/on-demand.js";
import { useEffect, useLayoutEffect, useRef, useState } from "../../vendor/hooks.js";
import { linkTo, placeOf } from "./address.js";
import { LinkList } from "./fields.js";
import { file, readFailure, readFile, refreshFile } from "./file.js";
import { mistakeNotice, problemNotice, SaveDialog } from "./save-dialog.js";
import { GROUPS } from "./sections.js";
import { addStyles } from "./styles.js";

/** @import { SectionEntry, SectionProps } from "./sections.js" */

await addStyles(new URL("./setup.css", import.meta.url));

/** @param {Pick<SectionProps, "rig" | "status"> & {address: string, readOnly: string | null}} props */
export function SetupScreens({ address, readOnly, rig, status }) {
  const [name, ...place] = placeOf(address);
  const entry = Object.values(GROUPS)
    .flat()
    .find((each) => each.name === name);
  return html`
    ${readOnly && problemNotice({ line: null, cause: "Nothing can be saved.", cure: readOnly }, "warn")}
    ${entry ? h(Screen, { key: address, entry, place, rig, status }) : Object.entries(GROUPS).map(group)}
    ${h(SaveDialog, { key: `dialog ${address}` })}`;
}

/** @param {[heading: string, entries: SectionEntry[]]} headed */
function group([heading, entries]) {
  const items = entries.map(({ name, title, hint }) => ({
    href: linkTo(name),
    title,
    detail: hint,
  }));
  return html`
    <section class="link-group">
      <h2>${heading}</h2>
      ${h(LinkList, { items })}
    </section>`;
}

/** @param {Omit<SectionProps, "data"> & {entry: SectionEntry}} props */
function Screen({ entry, place, rig, status }) {
  const heading = useRef(/** @type {HTMLElement | null} */ (null));
  const { module, standIn } = useModule(entry.load);
  const isRead = useFreshFile();
  useLayoutEffect(() => {
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, []);

  function body() {
    if (!module) return standIn;
    if (!isRead) return html`<p class="empty">Loading…</p>`;
    if (!file.value) return html`<p class="notice" data-tone="bad">${readFailure.value}</p>`;
    const { data, problem } = file.value;
    if (!problem || entry.needsData === false) {
      return h(module.Section, { data: data ?? {}, place, rig, status });
    }
    return mistakeNotice(problem.problems[0]);
  }

  const above = place.length ? linkTo(entry.name, ...place.slice(0, -1)) : linkTo();
  return html`
    <div class="section-head">
      <a href=${above} aria-label="Back">←</a>
      <h2 ref=${heading} tabindex="-1">${entry.title}</h2>
    </div>
    ${body()}`;
}

/** Reads the file for a new screen, and again after a reload. Gives whether the first is done. */
function useFreshFile() {
  const [isRead, setRead] = useState(false);
  const layouts = layoutCount.value;
  const seen = useRef(layouts);
  useEffect(() => {
    readFile().then(() => setRead(true));
  }, []);
  useEffect(() => {
    if (!isRead || seen.current === layouts) return;
    seen.current = layouts;
    refreshFile();
  }, [isRead, layouts]);
  return isRead;
}
