import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** The rows of the architecture page. A folder imports only from rows before its own. */
const ROWS = [
  ["input"],
  ["numeric"],
  ["ellipsoid"],
  ["hull"],
  ["expression"],
  ["utilities"],
  ["economy"],
  ["expenditure"],
  ["formula", "tester", "kappa"],
  ["json"],
  ["table"],
  ["coalitions", "exact", "equilibrium"],
  ["proof"],
  ["plot"],
  ["cli", "index.ts"],
];

const source = new URL("../src/", import.meta.url);
const files = readdirSync(source, { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"));
const specifiersOf = (file) =>
  Array.from(
    readFileSync(new URL(file, source), "utf8").matchAll(
      /^(?! *(?:\*|\/\/)).*?\b(?:from |import[ (])"([^"]+)"/gm,
    ),
    ([, specifier]) => specifier,
  );
const imports = new Map(
  files.map((file) => [
    file,
    specifiersOf(file)
      .filter((specifier) => specifier.startsWith("."))
      .map((specifier) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, ".ts")),
  ]),
);

/** A chain of imports that returns to where it began, if there is one. */
function findCircle(graph) {
  const cleared = new Set();
  const visit = (file, chain) => {
    if (chain.includes(file)) return [...chain.slice(chain.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    cleared.add(file);
    return graph
      .get(file)
      .reduce((found, next) => found ?? visit(next, [...chain, file]), undefined);
  };
  return [...graph.keys()].reduce((found, file) => found ?? visit(file, []), undefined);
}

test("no files import each other in a circle, types included", () => {
  expect(imports.get("economy/market.ts")).toContain("economy/economy.ts");
  expect(findCircle(imports)).toBeUndefined();
  const spoilt = new Map(imports).set("input/error.ts", ["input/read.ts"]);
  expect(findCircle(spoilt)).toContain("input/error.ts");
});

test("a folder imports only from the rows above its own", () => {
  const folderOf = (file) => file.split("/")[0];
  const rowOf = (file) => ROWS.findIndex((row) => row.includes(folderOf(file)));
  expect(files.filter((file) => rowOf(file) < 0)).toEqual([]);
  const wrong = [...imports].flatMap(([file, targets]) =>
    targets
      .filter((target) => folderOf(target) !== folderOf(file) && rowOf(target) >= rowOf(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(wrong).toEqual([]);
});

test("only the command touches Node's modules", () => {
  const users = files.filter((file) => specifiersOf(file).some((name) => name.startsWith("node:")));
  expect([...new Set(users.map((file) => file.split("/")[0]))]).toEqual(["cli"]);
});
