import { afterEach, describe, expect, test, vi } from "vitest";
import { findEquilibria, findEquilibrium, testEfficiency } from "../../src/equilibrium/index.js";
import { familyBehind } from "../../src/formula/family.js";
import { formulaUtility } from "../../src/formula/index.js";
import * as edgeworth from "../../src/index.js";
import { edgeworthBoxData, savingsChartData } from "../../src/plot/index.js";
import { seeded, times } from "../random.js";

// The clock ticks once for each call to a utility, and for each row that a formula's solver factorises.
const clock = vi.hoisted(() => ({ ticks: 0 }));
vi.mock("../../src/formula/general/ldl.js", async (original) => {
  const ldl = await original();
  const eliminate = (...row) => {
    clock.ticks++;
    return ldl.eliminate(...row);
  };
  return { ...ldl, eliminate };
});
afterEach(() => vi.restoreAllMocks());

const ticking = (work) =>
  function (...given) {
    clock.ticks++;
    return work.apply(this, given);
  };

/** Each kind of utility, over so many goods. */
function kindsOf(random, goods) {
  const weights = () => times(goods, () => Number(random.between(0.5, 2).toFixed(2)));
  const portfolio = () =>
    `(${weights()
      .map((a, j) => `${a}*x${j + 1}`)
      .join(" + ")})`;
  const each = (term) =>
    weights()
      .map((a, j) => term(a, `x${j + 1}`))
      .join(" + ");
  const formula = (write) => () => formulaUtility({ formula: write(), goods });
  const logs = (a) => (bundle) => a.reduce((all, own, j) => all + own * Math.log1p(bundle[j]), 0);
  return {
    family: () => edgeworth.ces({ weights: weights(), rho: -1 }),
    pieces: () => edgeworth.plc({ pieces: times(4, () => ({ slopes: weights() })) }),
    oracle: () => edgeworth.oracleUtility({ goods, value: ticking(logs(weights())) }),
    separable: formula(() => each((a, x) => `${a}*log(1 + ${x})`)),
    portfolios: formula(() => times(5, () => `log${portfolio()}`).join(" + ")),
    minima: formula(() => times(30, () => `min(${portfolio()}, ${portfolio()})`).join(" + ")),
    falling: formula(() => `${portfolio()} - 0.2*(${each((a, x) => `${a}*(${x} - x1)^2`)})`),
  };
}

const SEARCHES = {
  smallestEpsilon: edgeworth.smallestEpsilon,
  testAllocation: (e, a, limits) => edgeworth.testAllocation(e, a, { ...limits, epsilon: 0.1 }),
  ellipsoid: (e, a, limits) =>
    edgeworth.testAllocationByEllipsoid(e, a, { ...limits, epsilon: 0.1 }),
  testCore: edgeworth.testCore,
  testEfficiency,
  findEquilibrium: (e, _, limits) => findEquilibrium(e, limits),
  findEquilibria: (e, _, limits) => findEquilibria(e, limits),
  savingsChartData: (e, allocation, limits) => savingsChartData(e, { ...limits, allocation }),
  edgeworthBoxData: (e, allocation, limits) =>
    edgeworthBoxData(e, { ...limits, allocation, epsilon: 0.1 }),
};

/** The closing work that an answer needs: a few calls for each consumer, or a small factorisation. */
const GRACE = 150;

describe.each(Object.keys(SEARCHES))("%s", (name) => {
  test.each(Object.keys(kindsOf()))("stops on time with %s utilities", (kind) => {
    const [count, goods] = name === "edgeworthBoxData" ? [2, 2] : [4, 12];
    const random = seeded(1);
    const consumers = times(count, () => {
      const utility = kindsOf(random, goods)[kind]();
      const solver = familyBehind(utility);
      if (solver.cheapest) solver.cheapest = ticking(solver.cheapest);
      return { utility, endowment: times(goods, () => random.between(0.5, 4)) };
    });
    const allocation = consumers.map(({ endowment }) => endowment);
    // Other work takes time too, or a search that seldom asks a utility would run to its end.
    let looks = 0;
    vi.spyOn(performance, "now").mockImplementation(() => clock.ticks + looks++ / 10);
    let stopped = 0;
    for (const timeLimitMs of [0, 3, 30, 300, 3000]) {
      clock.ticks = looks = 0;
      const result = SEARCHES[name]({ consumers }, allocation, { timeLimitMs });
      expect(clock.ticks).toBeLessThan(timeLimitMs + GRACE);
      stopped += Number(/time limit/.test(result.reason ?? result.unfinished?.reason));
    }
    expect(stopped).toBeGreaterThan(0);
  });
});
