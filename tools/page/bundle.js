// Bundles NAME.js of this folder into one module, with its types and its packages' licences.
//   node bundle.js NAME FOLDER
// There is no lock file, so every package that gets in must be pinned in package.json.

const { readFileSync, writeFileSync } = require("node:fs");
const { join, resolve } = require("node:path");
const { buildSync } = require("esbuild");
const pinned = require("./package.json").devDependencies;

const [name, folder] = process.argv.slice(2);
const read = (...path) => readFileSync(join(__dirname, ...path), "utf8");
const write = (suffix, text) => writeFileSync(join(folder, name + suffix), text);

const { metafile } = buildSync({
  absWorkingDir: __dirname,
  entryPoints: [`${name}.js`],
  outfile: resolve(folder, `${name}.js`),
  banner: { js: `// See ${name}.LICENSE.txt for what is in here. Written by \`make vendor\`.` },
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  preserveSymlinks: true,
  metafile: true,
});

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
);
const licences = [...new Set(packages)].sort().map((path) => {
  const about = JSON.parse(read(path, "package.json"));
  if (pinned[about.name] !== about.version) {
    throw new Error(`${name}.js takes in ${about.name} ${about.version}. Pin it in package.json.`);
  }
  return `${about.name} ${about.version}\n\n${read(path, "LICENSE").trim()}\n`;
});
write(".LICENSE.txt", licences.join(`\n${"-".repeat(80)}\n\n`));

const exported = read(`${name}.js`).replace(/^\/\/.*\n/, "");
write(".d.ts", `// The types of ${name}.js. Written by \`make vendor\`.\n${exported}`);
