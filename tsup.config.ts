import { readFileSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";

const { typesVersions } = JSON.parse(readFileSync("package.json", "utf8"));
const parts = Object.keys(typesVersions["*"]).map((part) => [part, `src/${part}/index.ts`]);
const entry = { index: "src/index.ts", ...Object.fromEntries(parts) };

/** These are published only as ES modules, which early Node 20 cannot require. */
const INLINED = ["d3-array", "d3-contour", "internmap"];

// Shared chunks give every entry point the same InputError class.
const common = { target: "es2022", splitting: true, treeshake: true, dts: { entry } } as const;

export default defineConfig([
  { ...common, format: "esm", entry: { ...entry, cli: "src/cli/main.ts" } },
  {
    ...common,
    format: "cjs",
    entry,
    noExternal: INLINED,
    async onSuccess() {
      const notice = (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`;
      writeFileSync("dist/plot.cjs.LICENSE.txt", INLINED.map(notice).join("\n\n"));
    },
  },
]);
