import { readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { checkWitness } from "../../src/index.js";
import { readCases, symmetricBox } from "../economies.js";
import { box, edgeworth, folderWith } from "./terminal.js";

const exactCase = (name) => readCases("exact").find((data) => data.name.startsWith(name)).document;

test.each([
  ["test - --epsilon 1/2", box, 0, /^Yes.*bread +0\.4019.*Ann is furthest/s],
  ["test - -e 0.01", box, 1, /^No.*Ann +gives [\d.]+ of bread for [\d.]+ of wine/s],
  ["test - -e 0.01 --numeraire 4,4", box, 0, /^Yes/],
  ["test - -e 0.0194 --max-iterations 1", box, 3, /^Undecided.*iteration limit/],
  ["test - -e 0 --exact", exactCase("General"), 1, /exactly 12\/19, about 0\.631579/],
  ["test - -e 12/19 --exact", exactCase("General"), 0, /^Yes/],
  ["test - -e 0 --exact", exactCase("Gale"), 1, /make x2 free,\nand consumer 1/],
  ["test - -e 0 --exact --time-limit 0", exactCase("General"), 3, /^Undecided.*--time-limit/],
  ["test - -e 0 --exact --time-limit 60", exactCase("General"), 1, /exactly 12\/19/],
  ["measure -", box, 0, /between 0\.0194193 and 0\.0194194.*Ann is furthest/s],
  ["measure - --max-iterations 1", box, 3, /Raise --max-iterations/],
  ["kappa - -e 0.1", box, 0, /rounding bound: κ = 21.*does not apply.*"Ann"/s],
  ["core -", box, 0, /^In the core.*one of each.*--replicas/s],
  ["core - --replicas inf", box, 1, /coalition of 3 .* None is smaller.*2 × +Ann.*1 × +Bob/s],
  ["core - --replicas 9 --kappa 2", box, 0, /2 or fewer blocks the allocation, with 9 copies/],
  ["solve -", box, 0, /^Found.*wine +0\.5.*Bob +gives 0\.5 of wine for 0\.5 of bread/s],
  ["solve -", box, 0, /income +bread +wine\n +Ann +0\.5 +0\.5 +0\.5\n/],
  ["solve -", exactCase("Gale"), 3, /^No equilibrium found.*quasi/],
  ["solve - --all", exactCase("Gale"), 3, /^No equilibrium found.\n./],
  ["plot - --kappa 3 --hide lens,contract-curve", box, 0, /^<svg(?!.*ew-lens).*κ = 3.*<\/svg>\n$/s],
  ["--help", box, 0, /test FILE.*plot FILE/s],
  ["core --help", box, 0, /--replicas N/],
  ["help core", box, 0, /--replicas N/],
  ["--version", box, 0, /^1\.2\.3\n$/],
])("edgeworth %s", async (line, document, exit, pattern) => {
  expect(await edgeworth(line, document)).toEqual({
    exit,
    stdout: expect.stringMatching(pattern),
    stderr: "",
  });
});

test("--json prints a result whose certificate checks", async () => {
  const { witness } = JSON.parse((await edgeworth("test - -e 0.01 --json")).stdout);
  expect(checkWitness(symmetricBox(), box.allocation, witness).epsilon).toBeGreaterThan(0.01);
  const exact = await edgeworth("test - -e 0 --exact --json", exactCase("General"));
  expect(JSON.parse(exact.stdout).smallestEpsilon).toBe("12/19");
});

test.each([
  ["test -", /--epsilon: is missing/],
  ["test - --epsilon", /--epsilon: needs a value/],
  ["test - --epsilon -1", /--epsilon: is -1/],
  ["test - -e 0,1", /decimal point/],
  ["test - -e 1 -e 2", /twice/],
  ["test - --epsilom 1", /Did you mean "--epsilon"/],
  ["test - -e 1 --numeraire 1,2,3", /--numeraire: has 3 entries/],
  ["test - -e 1 --exact", /smooth/],
  ["test -e 1", /Give one file/],
  ["test no-such-file -e 1", /no such file/],
  ["test - 0.01", /"0.01" is one argument too many/],
  ["plot - --json -o box.svg", /would hold JSON/],
  ["tset -", /Did you mean "test"/],
  ["plot - -o box.png", /would hold SVG/],
  ["measure - --certificate -", /--certificate: needs a file/],

  ["solve - --all --start 1,2", /--start: selects one/],
  ["solve - --certificate .", /It is a folder/],
  ["test - -e 1 --exact --tolerance 1e-3", /--tolerance: has no meaning/],
  ["check -", /--prices: is missing/],
  ["check - --prices 1,2,3", /--prices: has 3 entries/],
  ["check - --prices bread=1,vine=2", /Did you mean "wine"/],
  ["check - --prices bread=1", /leaves out "wine"/],
  ["check - --prices bread=1,bread=2", /"bread" twice/],
  ["measure - --numeraire vine", /--numeraire: .*Did you mean "wine"/],
  ["measure - --csv --json", /--csv: cannot go with --json/],
  ["measure - --utility linear", /--utility: is for tables/],
  ["plot - -o no-such-folder/box.svg", /Cannot write/],
  ["core - --kappa 0", /--kappa: is 0/],
  ["plot - --hide lense", /Did you mean "lens"/],
])("edgeworth %s is bad input, told in one line", async (line, pattern) => {
  const { exit, stdout, stderr } = await edgeworth(line);
  expect([exit, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
  expect(stderr).toMatch(pattern);
});

test("a rounded table needs --rebalance, which says what it did", async () => {
  const rounded = {
    ...box,
    allocation: [
      [0.49, 0.5],
      [0.5, 0.5],
    ],
  };
  expect(await edgeworth("test - -e 0.1", rounded)).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("--rebalance"),
  });
  expect(await edgeworth("test - -e 0.1 --rebalance", rounded)).toMatchObject({
    exit: 0,
    stderr: expect.stringMatching(/1%\.\n$/),
  });
  const typo = {
    ...box,
    allocation: [
      [0.5, 5],
      [0.5, 0.5],
    ],
  };
  expect((await edgeworth("test - -e 0.1 --rebalance", typo)).stderr).toContain("wine for a typo");
});

test.each([
  "test - -e 1",
  "test - -e 0.01",
  "kappa - -e 1",
  "kappa - -e 1 --json",
  "core - --replicas 2",
  "solve -",
  "plot -",
  "plot - --json",
])("names cannot drive the terminal in %s", async (line) => {
  const name = "\u001b[2J\u009b\u202e\r";
  const { stdout } = await edgeworth(line, {
    ...box,
    goods: [name, name],
    consumers: box.consumers.map((c) => ({ ...c, name })),
  });
  expect(stdout).toContain("u001b[2J");
  expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
});

test("progress shows on a terminal only, and is erased", async () => {
  const { stderr } = await edgeworth("test - -e 0.0194", box, { isTTY: true });
  expect(stderr).toContain("smallest ε between");
  expect(stderr.endsWith("\r\u001b[K")).toBe(true);
});

test("exact arithmetic shows progress too", async () => {
  const { stderr } = await edgeworth("test - -e 0 --exact", exactCase("General"), { isTTY: true });
  expect(stderr).toMatch(/\d exact pivots/);
});

test("files are read and written", async () => {
  const path = folderWith({ "box.json": Buffer.from(`\ufeff${JSON.stringify(box)}`, "utf16le") });
  const outcome = await edgeworth(`plot ${path("box.json")} -o ${path("box.svg")}`);
  expect(outcome).toEqual({ exit: 0, stdout: "", stderr: "" });
  expect(readFileSync(path("box.svg"), "utf8")).toContain("Ann: bread");
});

test.each(["plot INPUT -o", "test INPUT -e 1 --certificate", "solve INPUT --certificate"])(
  "%s never overwrites the input",
  async (line) => {
    const path = folderWith({ "box.json": JSON.stringify(box) });
    symlinkSync(path("box.json"), path("link"));
    for (const input of [path("box.json"), "-"]) {
      for (const output of ["box.json", "link"]) {
        const { exit, stderr } = await edgeworth(`${line.replace("INPUT", input)} ${path(output)}`);
        expect([exit, stderr]).toEqual([2, expect.stringContaining("would overwrite the input")]);
      }
    }
    expect(JSON.parse(readFileSync(path("box.json"), "utf8"))).toEqual(box);
  },
);

test.each([
  ["test - -e 0.01", 1, /is not ε-Walrasian/],
  ["test - -e 0.1 --numeraire wine --rebalance", 0, /is ε-Walrasian/],
  ["measure - --csv", 0, /0\.01941/],
  ["solve - --json", 0, /is ε-Walrasian/],
  ["core - --replicas 2", 1, /coalition/],
])(
  "%s --certificate writes what verify proves, and changes no answer",
  async (line, exit, claim) => {
    const file = folderWith()("proof.json");
    const { stdout } = await edgeworth(line);
    expect(await edgeworth(`${line} --certificate ${file}`)).toMatchObject({ exit, stdout });
    expect(await edgeworth(`verify ${file}`)).toMatchObject({
      exit: 0,
      stdout: expect.stringMatching(claim),
    });
  },
);
