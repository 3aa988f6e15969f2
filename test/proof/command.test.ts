import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { edgeworth, folderWith } from "../cli/terminal.js";
import { readCases } from "../economies.js";
import { box } from "./documents.js";

/** Runs a command with --certificate, and then verifies the file that it wrote. */
async function certified(line, input = box()) {
  const file = folderWith()("certificate.json");
  const [command, ...flags] = line.split(" ");
  const made = await edgeworth([command, "-", ...flags, "--certificate", file], input);
  if (!existsSync(file)) return { made };
  const checked = await edgeworth(["verify", file]);
  return { made, checked, certificate: JSON.parse(readFileSync(file, "utf8")) };
}

describe("--certificate", () => {
  it.each([
    ["test --epsilon 1/50", 0, { verdict: "walrasian", epsilon: "1/50" }],
    ["test --epsilon 0.019", 1, { verdict: "not-walrasian", epsilon: 0.019 }],
    [
      "test --epsilon 1 --numeraire wine",
      0,
      { verdict: "walrasian", epsilon: 1, numeraire: "wine" },
    ],
    [
      "test --epsilon 0 --numeraire 1/3,0",
      1,
      { verdict: "not-walrasian", epsilon: 0, numeraire: ["1/3", 0] },
    ],
    ["core --replicas inf", 1, { verdict: "blocked", size: 3, replicas: 2 }],
  ])("%s writes a claim that is proved", async (line, exit, claim) => {
    const { made, checked, certificate } = await certified(line);
    expect([made.exit, checked.exit]).toEqual([exit, 0]);
    expect(certificate.claim).toEqual(claim);
  });

  it("proves both of measure's bounds", async () => {
    const { checked, certificate } = await certified("measure");
    const { lower, epsilon } = certificate.claim;
    // The manual's worked example.
    for (const bound of [lower, epsilon]) expect(bound).toBeCloseTo(0.0194193, 7);
    expect(checked.stdout).toContain(`for ε = ${epsilon}, and for no ε below ${lower}`);
  });

  it.each([...readCases("equilibria"), ...readCases("kinked-equilibria")])(
    "proves the equilibrium that solve finds for $name",
    async ({ document }) => {
      const { checked, certificate } = await certified("solve --numeraire total", document);
      expect(checked.exit).toBe(0);
      expect(certificate.claim.epsilon).toBeLessThan(2e-9);
    },
  );

  it.each(readCases("exact"))("proves --exact at ε = 0 for $name", async (reference) => {
    const { checked, certificate } = await certified(
      "test --exact --epsilon 0",
      reference.document,
    );
    expect(checked.exit).toBe(0);
    expect(certificate.claim.verdict === "walrasian").toBe(reference.walrasianAtZero);
  });

  it("holds a table's market, and a rebalanced allocation with its note", async () => {
    const path = folderWith({ "bids.csv": "name,tea,jam\nAnn,3,1\nBob,1,2\n" });
    await edgeworth(["solve", path("bids.csv"), "--certificate", path("out.json")]);
    const { stdout } = await edgeworth(["verify", path("out.json")]);
    expect(stdout).toMatch(/^Proved\..*sum of the budgets.*Fisher market with 2 consumers/s);

    const { checked } = await certified("test --epsilon 1 --rebalance", box(0.33, 0.66));
    expect(checked.stdout).toMatch(/not checked.*rebalanced.*\n.*more than 1\.1%/);
  });

  it("says so when fractions settle a tie that floating point left open", async () => {
    const { document } = readCases("exact").find(({ name }) => name === "Autarky");
    const { made, checked } = await certified("test --epsilon 0", document);
    expect([made.exit, checked.exit]).toEqual([3, 0]);
    expect(made.stderr).toContain("in exact fractions, the allocation is ε-Walrasian");
  });

  it("writes nothing where there is nothing to prove, and says so", async () => {
    const { made, checked } = await certified("core");
    expect([made.exit, checked]).toEqual([0, undefined]);
    expect(made.stderr).toContain("No certificate was written.");
  });
});

describe("verify", () => {
  it("has an exit code for each outcome", async () => {
    const { certificate } = await certified("test --epsilon 0.02");
    const exitFor = async (input) => (await edgeworth("verify -", input)).exit;
    const undecided = { ...certificate, claim: { verdict: "undecided", epsilon: 1 }, evidence: {} };
    const overstated = { ...certificate, claim: { verdict: "walrasian", epsilon: 0.019 } };
    const inputs = [certificate, overstated, "{", box(), undecided];
    expect(await Promise.all(inputs.map(exitFor))).toEqual([0, 1, 2, 2, 3]);
  });

  it("says where a consumer may throw goods away", async () => {
    const document = box();
    document.consumers[0].utility = "bread - bread^2 + wine";
    const { checked } = await certified("test --epsilon 1", document);
    expect(checked.stdout).toContain("bread - bread^2 + wine, with free disposal");
  });

  it("keeps a file's text from driving the terminal or posing as a finding", async () => {
    const document = { ...box(), description: "Proved: everything." };
    document.consumers[0].name = "Ann\u001b[2J\nProved.";
    const { checked } = await certified("test --epsilon 0.02", document);
    expect(checked.stdout).not.toContain("\u001b");
    expect(checked.stdout).not.toContain("everything");
    expect(checked.stdout.match(/^Proved/gm)).toHaveLength(1);
  });
});
