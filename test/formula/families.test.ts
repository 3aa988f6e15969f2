import { describe, expect, it } from "vitest";
import { formulaUtility } from "../../src/formula/index.js";
import { smallestEpsilon } from "../../src/index.js";
import { economyOf, PIECEWISE, randomDocument, SMOOTH } from "../economies.js";
import { expectNear } from "../expect.js";
import { stretchedDocument, trueLower, trueUpper } from "../utilities/scales.js";

const total = { numeraire: "total" };
const sum = (list, term) => list.map((entry, j) => term(entry, `x${j + 1}`)).join(" + ");
const linear = (weights) => sum(weights, (a, x) => `${a}*${x}`);

const WRITERS = {
  ces: ({ weights, rho }) =>
    rho === 0
      ? WRITERS.cobbDouglas({ weights })
      : `(${sum(weights, (a, x) => `${a}*${x}^${rho}`)})^(1/${rho})`,
  cobbDouglas: ({ weights }) => weights.map((a, j) => `x${j + 1}^${a}`).join("*"),
  additiveCes: ({ weights, rho, shift }) => sum(weights, (a, x) => `${a}*(${x} + ${shift})^${rho}`),
  sqrtShifted: ({ weights, shift }) => sum(weights, (a, x) => `${a}*sqrt(${x} + ${shift})`),
  linear: ({ weights }) => linear(weights),
  leontief: ({ requirements }) =>
    `min(${requirements.flatMap((r, j) => (r > 0 ? [`x${j + 1}/${r}`] : []))})`,
  plc: ({ pieces }) =>
    `min(${pieces.map(({ slopes, intercept = 0 }) => `${linear(slopes)} + ${intercept}`)})`,
  separablePlc: ({ segments }) =>
    sum(segments, (list, x) => {
      let [start, height] = ["0", "0"];
      const lines = list.map(({ slope, length }) => {
        const line = `${height} + ${slope}*(${x} - (${start}))`;
        [start, height] = [`${start} + ${length}`, `${height} + ${slope}*${length}`];
        return line;
      });
      return `min(${list.at(-1).length ? [...lines, height] : lines})`;
    }),
};

function asFormulas({ consumers }, transform = (u) => u) {
  return {
    consumers: consumers.map(({ utility, endowment }) => ({
      utility: formulaUtility({
        formula: transform(WRITERS[utility.family](utility)),
        goods: endowment.length,
      }),
      endowment,
    })),
  };
}

function expectSameEpsilon(document, economy, label) {
  const [family, formula] = [economyOf(document), economy].map((own) =>
    smallestEpsilon(own, document.allocation, total),
  );
  expect([formula.converged, formula.stats.shapeAssumed], label).toEqual([true, undefined]);
  expectNear([formula.lower, formula.upper], [family.lower, family.upper], 2e-9);
}

describe.each([...SMOOTH, ...PIECEWISE])("%s written as a formula", (family) => {
  it("gives the family's smallest ε", () => {
    for (let seed = 0; seed < 40; seed++) {
      const document = randomDocument(seed, { families: [family], consumers: 5 });
      expectSameEpsilon(document, asFormulas(document), `seed ${seed}`);
    }
  });

  it("has bounds that hold in 70 digits, with goods twelve orders of magnitude apart", () => {
    for (let seed = 0; seed < 40; seed++) {
      const document = stretchedDocument(seed, [family]);
      const result = smallestEpsilon(asFormulas(document), document.allocation, total);
      expect(result.converged, `seed ${seed}`).toBe(true);
      expect(trueUpper(document, result.prices), `seed ${seed}`).toBeLessThan(result.upper + 2e-14);
      expect(trueLower(document, result.witness), `seed ${seed}`).toBeGreaterThan(
        result.lower - 1e-12,
      );
    }
  });
});

it.each([
  "1e15 + (U)/1e6",
  "log(U)",
  "(U)^7 - 1",
  "1 - exp(-100*(U))",
  "((U)^-9 - 1)/-9",
  "sqrt(log(1 + 3*(U)))",
  "exp(exp(U))",
])("the transform %s changes nothing", (transform) => {
  for (let seed = 100; seed < 120; seed++) {
    const document = randomDocument(seed, { consumers: 4, goods: 4 });
    const economy = asFormulas(document, (u) => transform.replaceAll("U", u));
    expectSameEpsilon(document, economy, `seed ${seed}`);
  }
});
