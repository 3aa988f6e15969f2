// Removes each check of the proof kernel in turn, and fails unless some test notices:
// npx tsx scripts/mutate-kernel.ts [part of a file's name]
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import ts from "typescript";

const KERNEL = "src/proof/kernel";
/** The quick tests of the kernel. Those of arithmetic are slower, so they run only if these pass. */
const SUITES = [["checks", "verify"], ["arithmetic"]];
const LONGEST_RUN_MS = 300_000;

/** A check is a `throw`, an `if` that gives up, or a call of a checker. */
function mutantsOf(name) {
  const text = readFileSync(join(KERNEL, name), "utf8");
  const file = ts.createSourceFile(name, text, ts.ScriptTarget.Latest, true);
  const mutants = [];
  const replace = (node, by) => {
    const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
    const label = `${name}:${line} ${node.getText().replace(/\s+/g, " ").slice(0, 70)}`;
    mutants.push({
      name,
      label,
      text,
      mutated: text.slice(0, node.getStart()) + by + text.slice(node.end),
    });
  };
  const visit = (node) => {
    const givesUp =
      ts.isIfStatement(node) && /^return (false|undefined);$/.test(node.thenStatement.getText());
    const isCall = ts.isExpressionStatement(node) && /^check[A-Z]\w*\(/.test(node.getText());
    if (ts.isThrowStatement(node) || givesUp || isCall) replace(node, ";");
    ts.forEachChild(node, visit);
  };
  visit(file);
  return mutants;
}

const copy = mkdtempSync(join(tmpdir(), "edgeworth-mutants-"));
for (const part of [
  "src",
  "test",
  "scripts",
  "docs",
  "package.json",
  "vitest.config.ts",
  "certificate.schema.json",
])
  cpSync(part, join(copy, part), { recursive: true });
symlinkSync(resolve("node_modules"), join(copy, "node_modules"));

function passes() {
  return SUITES.every((suite) => {
    const files = suite.map((name) => `test/proof/${name}.test.ts`);
    const command = ["node_modules/vitest/vitest.mjs", "run", "--bail=1", ...files];
    return (
      spawnSync(process.execPath, command, { cwd: copy, timeout: LONGEST_RUN_MS }).status === 0
    );
  });
}

try {
  if (!passes()) throw new Error("The tests fail with no check removed.");
  const mutants = readdirSync(KERNEL)
    .filter((name) => name.includes(process.argv[2] ?? ""))
    .flatMap(mutantsOf);
  const survivors = mutants.filter(({ name, label, text, mutated }) => {
    writeFileSync(join(copy, KERNEL, name), mutated);
    const survives = passes();
    writeFileSync(join(copy, KERNEL, name), text);
    if (survives) console.log(`Not noticed: ${label}`);
    return survives;
  });
  console.log(
    `${mutants.length - survivors.length} of ${mutants.length} removed checks were noticed.`,
  );
  process.exitCode = Number(survivors.length > 0);
} finally {
  rmSync(copy, { recursive: true, force: true });
}
