import { readFileSync } from "node:fs";
import * as edgeworth from "../dist/index.js";
import { seeded, times } from "../test/random.js";

/** Close to an equilibrium, each amount is off by up to this share. */
const NOISE = 1e-3;

const factories = { ...edgeworth };
export const MIXED = ["ces", "cobbDouglas", "sqrtShifted", "linear", "plc"];

export function economyOf({ consumers }, build = (utility) => factories[utility.family](utility)) {
  return {
    consumers: consumers.map(({ utility, endowment }) => ({ utility: build(utility), endowment })),
  };
}

/** A seeded document in which every consumer has parameters of their own. */
export function generate({ families, consumers: count, goods, near, noise = NOISE, seed = 1 }) {
  const random = seeded(seed);
  const vector = () => times(goods, () => random.between(0.1, 2));
  const parameters = {
    ces: () => ({
      weights: vector(),
      rho: random.chance(0.5) ? random.between(-2, -0.2) : random.between(0.2, 0.7),
    }),
    cobbDouglas: () => ({ weights: vector() }),
    sqrtShifted: () => ({ weights: vector(), shift: random.between(0.1, 1) }),
    linear: () => ({ weights: vector() }),
    plc: () => ({ pieces: times(5, () => ({ slopes: vector(), intercept: random.next() })) }),
  };
  const consumers = times(count, (i) => {
    const family = families[i % families.length];
    return { utility: { family, ...parameters[family]() }, endowment: vector() };
  });
  const economy = economyOf({ consumers });
  let bundles = times(count, vector);
  if (near) {
    const prices = times(goods, () => random.between(0.8, 1.25));
    bundles = economy.consumers.map(({ utility }, i) => {
      const bundle = new Float64Array(goods);
      utility.cheapest(prices, utility.level?.(bundles[i]) ?? utility.value(bundles[i]), bundle);
      return times(goods, (j) => bundle[j]);
    });
    fitEndowments(consumers, bundles, prices);
    bundles = bundles.map((bundle) => bundle.map((x) => x * (1 + random.between(-noise, noise))));
  }
  return { consumers, allocation: edgeworth.rebalance(economy, bundles) };
}

/** Scales the endowments by rows and columns in turn, until the bundles are an equilibrium. */
function fitEndowments(consumers, bundles, prices) {
  const worth = (bundle) => bundle.reduce((total, x, j) => total + x * prices[j], 0);
  const totals = (rows) => prices.map((_, j) => rows.reduce((total, row) => total + row[j], 0));
  const endowments = consumers.map(({ endowment }) => endowment);
  const demand = totals(bundles);
  for (let round = 0; round < 20; round++) {
    const supply = totals(endowments);
    endowments.forEach((endowment, i) => {
      for (let j = 0; j < prices.length; j++) endowment[j] *= demand[j] / supply[j];
      const factor = worth(bundles[i]) / worth(endowment);
      for (let j = 0; j < prices.length; j++) endowment[j] *= factor;
    });
  }
}

/** Linear consumers from a CSV of values, who each own and keep one unit of each good. */
export function household(path) {
  const rows = readFileSync(path, "utf8").trim().split(/\r?\n/).slice(1);
  const consumers = rows.map((row) => {
    const weights = row.split(",").map(Number);
    return { utility: { family: "linear", weights }, endowment: weights.map(() => 1) };
  });
  return { consumers, allocation: consumers.map(({ endowment }) => endowment) };
}

/** CES as a user would write it, with nothing but a value and a gradient. */
export function cesOracle({ weights, rho }) {
  const inner = (bundle) => bundle.reduce((total, x, j) => total + weights[j] * x ** rho, 0);
  return edgeworth.oracleUtility({
    goods: weights.length,
    value: (bundle) => inner(bundle) ** (1 / rho),
    gradient(bundle) {
      const factor = inner(bundle) ** (1 / rho - 1);
      return bundle.map((x, j) => factor * weights[j] * x ** (rho - 1));
    },
  });
}
