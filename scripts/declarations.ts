// Writes each source file's types to dist, once for `import` and once for `require`. Bundling them
// instead checks every file again for each format, which takes ten times as long.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import ts from "typescript";

export function writeDeclarations(entries) {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const program = ts.createProgram(entries, {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ".").options,
    ...{ noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true },
    ...{ types: [], rootDir: "src", outDir: "dist" },
  });
  const { emitSkipped, diagnostics } = program.emit(undefined, (file, text) => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
    writeFileSync(file.replace(/\.ts$/, ".cts"), forRequire(text));
  });
  if (emitSkipped) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

/** The CommonJS declarations of fraction.js export its class as a value only, and not as a type. */
function forRequire(text) {
  return text
    .replace(/("\.\.?\/[\w./-]+)\.js"/g, '$1.cjs"')
    .replace(/(?<!typeof )import\("fraction\.js"\)\.default/g, "InstanceType<typeof $&>");
}
