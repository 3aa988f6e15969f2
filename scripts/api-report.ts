// Compares the built package's exported types with the committed report. --update rewrites it.
import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

const REPORT = "test/api-report.txt";
const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.entries(exports).flatMap(([name, to]) =>
  to.import ? [[name, to.import.types]] : [],
);
const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true }, { substituteNode: byModule });
const declarations = new Set();

/** A default import's name is no part of the API, so the report gives its module instead. */
function byModule(_, node) {
  const [clause] = (ts.isIdentifier(node) && checker.getSymbolAtLocation(node)?.declarations) || [];
  if (!clause || !ts.isImportClause(clause)) return node;
  return ts.factory.createIdentifier(`import("${clause.parent.moduleSpecifier.text}").default`);
}

/** Records a symbol's declaration and, since they are part of its type, those that it mentions. */
function record(alias) {
  const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
  for (const node of symbol.declarations ?? []) {
    const file = node.getSourceFile();
    if (node.parent !== file || file.fileName.includes("node_modules")) continue;
    const text = printer.printNode(ts.EmitHint.Unspecified, node, file).replace(/^export /, "");
    if (declarations.has(text)) continue;
    declarations.add(text);
    const visit = (child) => {
      const mentioned = ts.isIdentifier(child) && checker.getSymbolAtLocation(child);
      if (mentioned) record(mentioned);
      ts.forEachChild(child, visit);
    };
    visit(node);
  }
}

const lists = entries.map(([name, file]) => {
  const symbols = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(file)),
  );
  symbols.forEach(record);
  return [`edgeworth${name.slice(1)}`, ...symbols.map((symbol) => symbol.name).sort()].join("\n  ");
});
const report = `${[...lists, ...[...declarations].sort()].join("\n\n")}\n`;

/** Each line under the name of its declaration, so that a new member shows as one new line. */
function linesByOwner(text) {
  return text
    .trim()
    .split("\n\n")
    .flatMap((block) => {
      const [owner] = block.match(/(?<=^(?:declare \w+|interface|type) )\w+|^edgeworth\S*/) ?? [""];
      return block.split("\n").map((line) => `${owner}: ${line.trim()}`);
    });
}

if (process.argv.includes("--update")) writeFileSync(REPORT, report);
else {
  const [before, after] = [readFileSync(REPORT, "utf8"), report].map(linesByOwner);
  const only = (these, those, sign) =>
    these.filter((line) => !those.includes(line)).map((line) => sign + line);
  const changes = [...only(before, after, "- "), ...only(after, before, "+ ")];
  console.log(changes.join("\n") || "The exported types match the report.");
  if (changes.length > 0) console.log("\nIf nothing breaks, run: npm run api -- --update");
  process.exitCode = Number(changes.length > 0);
}
