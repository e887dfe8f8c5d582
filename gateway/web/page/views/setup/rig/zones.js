// The Zones section: segments that act as one.

import { joined, some } from "../../../format.js";
import { h } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { linkTo, NEW } from "../address.js";
import { LinkList, Ticks, useDraft } from "../fields.js";
import { useSheet } from "./answers.js";
import { differences, EntryForm, missing } from "./entry.js";
import { PatchFields } from "./patch.js";
import { freeName, patchStart, targetNames } from "./words.js";

/** @import { Data, SectionProps } from "../sections.js" */
/** @import { Sheet } from "./answers.js" */

/** @param {SectionProps} props */
export function Section({ data, place: [name] }) {
  const { sheet, standIn } = useSheet();
  if (!sheet) return standIn;
  if (name) return h(ZoneForm, { data, sheet, asked: name });
  const items = sheet.zones
    .filter(({ repeat }) => repeat === null)
    .map(({ name, members, patches }) => ({
      href: linkTo("zones", name),
      title: name,
      detail: joined([some(members, 5), ...patches.map(patchStart)]),
    }));
  const whenEmpty = "A zone joins segments, so that one look or one effect runs across them all.";
  return h(LinkList, {
    items,
    whenEmpty,
    add: { href: linkTo("zones", NEW), label: "Add a zone" },
  });
}

/** @param {{data: Data, sheet: Sheet, asked: string}} props */
function ZoneForm({ data, sheet, asked }) {
  const isNew = asked === NEW;
  const [name] = useState(isNew ? freeName("zone", targetNames(sheet)) : asked);
  const [written] = useState(isNew ? [] : data.zones?.[name]);
  const isBlock = written?.constructor === Object;
  const [before] = useState({
    ...(isBlock && written),
    members: [(isBlock ? written.members : written) ?? []].flat(),
  });
  const { draft, set, bind } = useDraft(before);
  if (!written) return missing(`zone ${name}`);

  /**
   * @param {string} name
   * @returns {import("../save.js").Edit[]}
   */
  function edits(name) {
    if (isBlock) return differences(["zones", name], before, draft);
    const value = draft.sacn || draft.artnet ? draft : draft.members;
    return [{ op: "set", path: ["zones", name], value }];
  }

  /** @type {(zone: string) => boolean} */
  const holdsThis = (zone) =>
    zone === name ||
    (sheet.zones.find((each) => each.name === zone)?.members ?? []).some(holdsThis);
  const options = targetNames(sheet).filter((each) => !holdsThis(each));
  const order = draft.members.length ? `: ${draft.members.join(", ")}` : "";
  const hint = `Effects cross them in the order in which you tick them${order}.`;
  return h(
    EntryForm,
    { data, sheet, kind: "zones", name, isNew, edits },
    h(Ticks, {
      label: "Its segments and zones",
      options,
      hint,
      required: true,
      ...bind("members"),
    }),
    h(PatchFields, { sheet, name, pixels: 0, mode: "effect", isZone: true, draft, set }),
  );
}
