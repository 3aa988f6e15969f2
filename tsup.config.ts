import { readFileSync, writeFileSync } from "node:fs";
import { defineConfig } from "tsup";
import { writeDeclarations } from "./scripts/declarations.js";

const { typesVersions } = JSON.parse(readFileSync("package.json", "utf8"));
const entry = [
  "src/index.ts",
  ...Object.keys(typesVersions["*"]).map((part) => `src/${part}/index.ts`),
];

/** These are published only as ES modules, which early Node 20 cannot require. */
const INLINED = ["d3-array", "d3-contour", "internmap"];

export default defineConfig([
  // One file for each source file, so that a user's bundler can drop whole modules.
  { format: "esm", target: "es2022", entry: ["src/**/*.ts"], bundle: false },
  {
    format: "cjs",
    target: "es2022",
    entry,
    // Shared chunks keep the entry points from each carrying a copy of the solvers.
    splitting: true,
    treeshake: true,
    noExternal: INLINED,
    async onSuccess() {
      writeDeclarations(entry);
      const notice = (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`;
      writeFileSync("dist/plot/index.cjs.LICENSE.txt", INLINED.map(notice).join("\n\n"));
    },
  },
]);
