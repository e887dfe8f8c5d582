// The Patch view's downloads.

import { download } from "./api.js";
import { busy, button, byId, element } from "./dom.js";
import { capital } from "./words.js";

const FORMATS = { mvr: "MVR", gdtf: "GDTF", qlcplus: "QLC+" };

async function save(format) {
  const response = await download(`export/${format}?protocol=${byId("export-protocol").value}`);
  const warnings = response ? JSON.parse(response.headers.get("Export-Warnings")) : [];
  byId("export-warnings").replaceChildren(
    ...warnings.map((text) => element("p.note", capital(text))),
  );
}

for (const [format, title] of Object.entries(FORMATS)) {
  const onclick = busy(() => save(format));
  byId("export-formats").append(button("", title, onclick));
}
