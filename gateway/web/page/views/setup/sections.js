// The sections of the Set-up tab, in the order of its list. Each is loaded when it is first opened.

/**
 * The mapping as it is written: scalars are strings, and short forms stay short.
 * @typedef {Record<string, any>} Data
 */
/**
 * @typedef {object} SectionProps
 * @property {Data} data
 * @property {string[]} place The address after the section's name.
 * @property {import("../../rig/rig.js").Rig} rig
 * @property {import("../../state.js").Status} status
 */
/**
 * @typedef {object} SectionEntry
 * @property {string} name
 * @property {string} title
 * @property {string} hint
 * @property {() => Promise<{Section: import("../../vendor/preact.js").FunctionComponent<SectionProps>}>} load
 * @property {boolean} [needsData] False if it also works on a file that is not YAML.
 */

/** @type {Record<string, SectionEntry[]>} By their headings. */
export const GROUPS = {
  "The lights": [
    {
      name: "add",
      title: "Add a strip",
      hint: "A few questions, from the part to the first light",
      load: () => import("./wizard/add.js"),
    },
    {
      name: "strips",
      title: "Strips and segments",
      hint: "Cut them, and give them a console's channels",
      load: () => import("./rig/strips.js"),
    },
    {
      name: "zones",
      title: "Zones",
      hint: "Segments that act as one",
      load: () => import("./rig/zones.js"),
    },
  ],
  "The show": [
    {
      name: "hours",
      title: "Hours",
      hint: "What starts when, by the clock or the sun",
      load: () => import("./show/hours.js"),
    },
    {
      name: "playlists",
      title: "Playlists",
      hint: "Scenes and clips, one after another",
      load: () => import("./show/playlists.js"),
    },
    {
      name: "palettes",
      title: "Palettes",
      hint: "Your own runs of colours, for effects",
      load: () => import("./show/palettes.js"),
    },
  ],
  "Who controls it": [
    {
      name: "remotes",
      title: "Remotes",
      hint: "Links and QR codes for the staff",
      load: () => import("../remotes/section.js"),
      needsData: false,
    },
    {
      name: "bindings",
      title: "Bindings",
      hint: "What a fader, a button or an MQTT topic does",
      load: () => import("./show/bindings.js"),
    },
  ],
  "The whole mapping": [
    {
      name: "text",
      title: "Edit the text",
      hint: "Anything else, such as a formula",
      load: () => import("./text/section.js"),
      needsData: false,
    },
    {
      name: "history",
      title: "History",
      hint: "See what changed, and undo it",
      load: () => import("./history/versions.js"),
      needsData: false,
    },
    {
      name: "backup",
      title: "Backup and restore",
      hint: "One file, for safety or for a new SD card",
      load: () => import("./history/backup.js"),
      needsData: false,
    },
    {
      name: "wled",
      title: "Come from WLED",
      hint: "Take over a controller's backup",
      load: () => import("./wled/section.js"),
    },
  ],
  "If something is wrong": [
    {
      name: "test",
      title: "Test a strip",
      hint: "Find its colour order and its length",
      load: () => import("./wizard/test.js"),
    },
    {
      name: "doctor",
      title: "Check this machine",
      hint: "What the outputs still need, with the cures",
      load: () => import("./rig/doctor.js"),
    },
  ],
};
