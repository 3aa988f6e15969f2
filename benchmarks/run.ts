// npm run bench -- [PART …] [TABLE.csv …]
// Each part runs in a process of its own, so that one part's compiled code does not slow another's.
import { spawnSync } from "node:child_process";

const words = process.argv.slice(2);
const tables = words.filter((word) => word.endsWith(".csv"));
const household = tables.filter((path) => /household/i.test(path));
const PARTS = {
  peers: ["speed", "peers", ...household],
  scale: ["speed", "scale"],
  growth: ["speed", "growth"],
  formula: ["formula"],
  equilibrium: ["equilibrium", ...tables],
  proof: ["proof"],
  files: ["files"],
  core: ["core"],
  exact: ["exact"],
  plot: ["plot"],
  ellipsoid: ["ellipsoid"],
};

const chosen = words.filter((word) => !tables.includes(word));
const unknown = chosen.find((word) => !Object.hasOwn(PARTS, word));
if (unknown)
  throw new Error(`${unknown} is not a CSV file, or one of: ${Object.keys(PARTS).join(", ")}.`);

for (const part of chosen.length > 0 ? chosen : Object.keys(PARTS)) {
  const [script, ...rest] = PARTS[part];
  const flags = ["--expose-gc", "--max-old-space-size=8192", "--import", "tsx"];
  const { status } = spawnSync(process.execPath, [...flags, `benchmarks/${script}.ts`, ...rest], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
