// The look's properties, in the order of showing.

/**
 * @param {string[]} effects
 * @returns {import("./layout.js").Property[]}
 */
export function lookProperties(effects) {
  const choices = effects.map((name) => ({ name, description: "" }));
  const sources = [
    { name: "auto", description: "Live data while there is any, else the look" },
    { name: "live", description: "Only live data" },
    { name: "look", description: "Only the look" },
  ];
  return [
    { name: "on", title: "On", kind: "switch", description: "" },
    { name: "color", title: "Colour", kind: "color", description: "" },
    { name: "brightness", title: "Brightness", kind: "level", description: "" },
    { name: "kelvin", title: "White", kind: "kelvin", description: "" },
    { name: "effect", title: "Effect", kind: "choice", description: "", choices },
    { name: "speed", title: "Speed", kind: "level", description: "" },
    { name: "source", title: "Source", kind: "choice", description: "", choices: sources },
  ];
}
