// Installs the package in empty projects, as a user would, and runs the manual's examples there.
// With --git it also installs the last commit by its git URL, which builds it again.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const root = resolve(".");
const PARTS = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).typesVersions["*"]);
const TSC = join(root, "node_modules/.bin/tsc");
const TSC_FLAGS = "--strict --target es2022 --module nodenext".split(" ");
const run = (cwd, command, ...args) => {
  try {
    return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    assert.fail(`${command} ${args.join(" ")}\n${error.stdout}${error.stderr}`);
  }
};
const folders = [];
const newFolder = () => folders[folders.push(mkdtempSync(join(tmpdir(), "edgeworth-"))) - 1];
process.on("exit", () => {
  for (const folder of folders) rmSync(folder, { recursive: true });
});

function install(source) {
  const project = newFolder();
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  run(project, "npm", "install", "--prefer-offline", source);
  return project;
}

/** Every `ts` block is a program, and a `text` block straight after it is its output. */
function checkExamples(project, pages, ...moreFlags) {
  const examples = pages.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/^```ts\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms)].map(
      ([, code, output], k) => ({ name: `${page.replace(/\W/g, "-")}-${k}`, code, output }),
    ),
  );
  assert(examples.length > 0);
  for (const { name, code } of examples) writeFileSync(join(project, `${name}.ts`), code);

  const nodeTypes = ["--typeRoots", join(root, "node_modules/@types"), "--types", "node"];
  run(
    project,
    TSC,
    ...TSC_FLAGS,
    ...nodeTypes,
    ...moreFlags,
    ...examples.map(({ name }) => `${name}.ts`),
  );
  for (const { name, output } of examples) {
    const printed = run(project, "node", `${name}.js`);
    if (output !== undefined) assert.equal(printed, output, `${name} printed:\n${printed}`);
  }
  console.log(`${examples.length} examples compile and print what they show.`);
}

/** In a `console` block, each `$ npx edgeworth` line is followed by what it prints. */
function checkCommands(project, pages) {
  const transcripts = pages.flatMap((page) => [
    ...readFileSync(page, "utf8").matchAll(/^\$ npx edgeworth (.*)\n((?:(?![$`]).*\n)*)/gm),
  ]);
  assert(transcripts.length > 0);
  // Some commands write files, which later ones read.
  const cwd = newFolder();
  cpSync("docs/examples", cwd, { recursive: true });
  for (const [, line, output] of transcripts) {
    const { stdout, stderr } = spawnSync(
      join(project, "node_modules/.bin/edgeworth"),
      line.split(" "),
      { cwd, encoding: "utf8" },
    );
    assert.equal(
      (stderr + stdout).trimEnd(),
      output.trimEnd(),
      `edgeworth ${line} printed:\n${stderr}${stdout}`,
    );
  }
  console.log(`${transcripts.length} commands print what they show.`);
}

function checkCommonJs(project) {
  const program = `
    for (const part of ${JSON.stringify(PARTS)}) require("edgeworth/" + part);
    const { InputError, linear } = require("edgeworth");
    const consumers = [[1, 0], [0, 1]].map((endowment) => ({ utility: linear({ weights: [1, 2] }), endowment }));
    console.log(require("edgeworth/plot").edgeworthBox({ consumers }, { epsilon: 0.1 }).slice(0, 4));
    try { require("edgeworth/json").parseEconomy("{}"); } catch (error) { console.log(error instanceof InputError); }
    console.log(require("edgeworth/schema.json").title);
    import("edgeworth").then((other) => {
      class Own extends InputError {}
      const error = new InputError("missing", "", "");
      console.log(other.InputError !== InputError, error instanceof other.InputError, error instanceof Own);
    });`;
  writeFileSync(join(project, "required.cjs"), program);
  // Early Node 20 cannot require an ES module, and this flag makes later ones behave alike.
  const old = ["--no-experimental-require-module"].filter((flag) =>
    process.allowedNodeEnvironmentFlags.has(flag),
  );
  assert.equal(
    run(project, "node", ...old, "required.cjs"),
    "<svg\ntrue\nAn edgeworth economy\ntrue true false\n",
  );
  const imports = PARTS.map((part) => `export import ${part} = require("edgeworth/${part}");`);
  writeFileSync(join(project, "typed.cts"), imports.join("\n"));
  run(project, TSC, ...TSC_FLAGS, "--noEmit", "typed.cts");
  console.log("Every entry point loads and type-checks with require.");
}

/** Programs in test/types must compile under the strictest settings that users choose. */
function checkTypes(project) {
  cpSync("test/types", project, { recursive: true });
  const strictest = ["--exactOptionalPropertyTypes", "--noUncheckedIndexedAccess", "--noEmit"];
  run(project, TSC, ...TSC_FLAGS, ...strictest, ...readdirSync("test/types"));
  console.log("Programs written against earlier releases compile, and options take undefined.");
}

function checkBundles(project) {
  const bundle = (contents) =>
    buildSync({
      stdin: { contents, resolveDir: project },
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
      metafile: true,
    });
  for (const [names, most] of [
    ["testAllocation, ces", 45_000],
    ["kappaBound", 1500],
  ]) {
    const size = gzipSync(
      bundle(`export { ${names} } from "edgeworth";`).outputFiles[0].contents,
    ).length;
    console.log(`${names}: ${size} bytes gzipped, of ${most}.`);
    assert(size <= most);
  }
  const seen = new Set();
  const documents = ["exact", "json", "table", "proof"];
  const users = {
    "fraction.js": ["formula", ...documents],
    "edgeworth/dist/expression": ["formula", ...documents],
    valibot: documents,
    papaparse: ["table"],
    "read-excel-file": [],
    "d3-contour": ["plot"],
  };
  for (const part of ["", ...PARTS]) {
    const inputs = Object.keys(
      bundle(`export * from "edgeworth${part && "/"}${part}";`).metafile.inputs,
    );
    for (const [library, allowed] of Object.entries(users)) {
      const used = inputs.some((input) => input.includes(`node_modules/${library}/`));
      assert(!used || allowed.includes(part), `${library} is in "${part}".`);
      if (used) seen.add(library);
    }
  }
  assert.deepEqual(
    Object.keys(users).filter((library) => !seen.has(library)),
    ["read-excel-file"],
  );
}

const packed = newFolder();
run(root, "npm", "pack", "--ignore-scripts", "--pack-destination", packed);
const project = install(join(packed, readdirSync(packed)[0]));
const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];
checkCommonJs(project);
checkBundles(project);
checkTypes(project);
checkExamples(project, pages);
checkExamples(project, ["README.md", "docs/utilities.md"], "--noUncheckedIndexedAccess");
checkCommands(project, pages);
if (process.argv.includes("--git"))
  checkExamples(install(`git+${pathToFileURL(root)}`), ["README.md"]);
