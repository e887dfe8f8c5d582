// The Patch view's downloads. A plain link could not carry the token, so they are fetched.

import { request } from "./api.js";
import { button, byId, element, toast } from "./dom.js";
import { capital } from "./words.js";

const FORMATS = { mvr: "MVR", gdtf: "GDTF", qlcplus: "QLC+" };
const SAVING_MS = 60_000;

async function download(format) {
  const path = `api/export/${format}?protocol=${byId("export-protocol").value}`;
  const response = await request(path, { signal: null });
  if (!response.ok) return toast(capital((await response.json()).error));
  const [, name] = response.headers.get("Content-Disposition").match(/filename="(.*)"/);
  const href = URL.createObjectURL(await response.blob());
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
  const warnings = JSON.parse(response.headers.get("Export-Warnings"));
  byId("export-warnings").replaceChildren(...warnings.map((text) => element("p", capital(text))));
}

for (const [format, title] of Object.entries(FORMATS)) {
  byId("export-formats").append(
    button(".needs-link", title, async ({ target }) => {
      target.disabled = true;
      await download(format).catch(() => toast("The gateway did not answer."));
      target.disabled = false;
    }),
  );
}
