import { readFileSync } from "node:fs";
import * as edgeworth from "../src/index.js";
import { seeded, times } from "./random.js";

export function readCases(name) {
  return JSON.parse(readFileSync(new URL(`cases/${name}.json`, import.meta.url), "utf8"));
}

/** The economy of a document, built by the factories alone. `wrap` may replace each utility. */
export function economyOf(document, wrap = (utility) => utility) {
  const factories = { ...edgeworth };
  return {
    consumers: document.consumers.map(({ utility, ...rest }) => ({
      ...rest,
      utility: wrap(factories[utility.family](utility)),
    })),
  };
}

/** Hides all but the values and, unless told not to, the gradients. */
export function asOracle(utility, withGradient = true) {
  return edgeworth.oracleUtility({
    goods: utility.goods,
    value(bundle) {
      if (!bundle.every((amount) => amount >= 0)) throw new Error(`called at ${bundle}`);
      return utility.value(bundle);
    },
    gradient: withGradient ? (bundle) => utility.gradient(bundle) : undefined,
  });
}

/** The economy of a case in oracles.json, whose utilities are formulas in x and y. */
export function oracleEconomyOf({ consumers }, withGradient = true) {
  const compile = (formula) =>
    new Function("[x, y]", `const { exp, pow, min, sqrt } = Math; return ${formula};`);
  return {
    consumers: consumers.map(({ value, gradient, shape, endowment }) => ({
      endowment,
      utility: edgeworth.oracleUtility({
        goods: 2,
        shape,
        value: compile(value),
        gradient: withGradient ? compile(`[${gradient}]`) : undefined,
      }),
    })),
  };
}

export function supplyOf({ consumers }) {
  return times(consumers[0].endowment.length, (j) =>
    consumers.reduce((total, { endowment }) => total + endowment[j], 0),
  );
}

/** The value of all goods, which every tolerance is a share of. */
export function worthOf(economy, prices) {
  return supplyOf(economy).reduce((total, supply, j) => total + supply * prices[j], 0);
}

export const SMOOTH = ["ces", "cobbDouglas", "additiveCes", "sqrtShifted"];
export const PIECEWISE = ["linear", "leontief", "plc", "separablePlc"];

/**
 * A seeded document with an allocation. `consumers` and `goods` are the most to draw. It has zero
 * weights, zero endowments, corners, extreme exponents, ties among whole numbers and satiation.
 */
export function randomDocument(seed, options = {}) {
  const { families = [...SMOOTH, ...PIECEWISE], satiable = true } = options;
  const random = seeded(seed);
  const count = random.integer(1, options.consumers ?? 8);
  const goods = random.integer(1, options.goods ?? 6);
  const zeros = random.pick([0, 0, 0.2, 0.5]);
  const whole = random.chance(0.3);
  const positive = () => (whole ? random.integer(1, 3) : Math.exp(random.between(-2, 1.5)));
  const amounts = (length) => {
    const list = times(length, () => (random.chance(zeros) ? 0 : positive()));
    list[random.integer(0, length - 1)] = positive();
    return list;
  };
  const segments = (endless) => {
    const slopes = times(random.integer(1, 3), positive).sort((a, b) => b - a);
    return slopes.map((slope, k) =>
      endless && k === slopes.length - 1 ? { slope } : { slope, length: positive() },
    );
  };
  const parameters = {
    ces: () => ({
      weights: amounts(goods),
      rho: random.chance(0.25)
        ? random.pick([-60, -12, -0.02, 0, 0.02, 0.9, 0.98, 1])
        : random.between(-4, 0.8),
    }),
    cobbDouglas: () => ({ weights: amounts(goods) }),
    additiveCes: () => ({
      weights: amounts(goods),
      rho: random.between(0.05, 0.95),
      shift: random.chance(0.4) ? 0 : positive(),
    }),
    sqrtShifted: () => ({ weights: amounts(goods), shift: positive() }),
    linear: () => ({ weights: amounts(goods) }),
    leontief: () => ({ requirements: amounts(goods) }),
    plc: () => ({
      pieces: [
        ...times(random.integer(1, 4), () => ({
          slopes: amounts(goods),
          intercept: random.chance(0.4) ? 0 : positive(),
        })),
        ...(satiable && random.chance(0.25)
          ? [{ slopes: times(goods, () => 0), intercept: 2 * positive() }]
          : []),
      ],
    }),
    separablePlc: () => ({
      segments: times(goods, (j) => segments((j === 0 && !satiable) || random.chance(0.5))),
    }),
  };

  const owners = times(goods, () => amounts(count));
  const consumers = times(count, (i) => {
    const family = random.pick(families);
    return {
      utility: { family, ...parameters[family]() },
      endowment: owners.map((column) => column[i]),
    };
  });
  const shares = random.chance(0.2) ? owners : times(goods, () => amounts(count));
  const total = (column) => column.reduce((all, amount) => all + amount);
  const allocation = times(count, (i) =>
    shares.map((column, j) => column[i] * (total(owners[j]) / total(column))),
  );
  return { consumers, allocation };
}

/** A utility's value by its textbook formula, which shares no code with the library. */
export function valueByFormula({ family, weights, rho, shift = 0, ...rest }, bundle) {
  const total = (term) => bundle.reduce((all, x, j) => all + term(x, j), 0);
  const weighted = (term) => total((x, j) => (weights[j] > 0 ? weights[j] * term(x) : 0));
  const geometric = () => Math.exp(weighted(Math.log) / weighted(() => 1));
  const stepped = (x, [first, ...later]) => {
    const amount = Math.min(x, first?.length ?? Infinity);
    return first ? first.slope * amount + stepped(x - amount, later) : 0;
  };
  return {
    ces: () => (rho === 0 ? geometric() : weighted((x) => x ** rho) ** (1 / rho)),
    cobbDouglas: geometric,
    additiveCes: () => weighted((x) => (x + shift) ** rho),
    sqrtShifted: () => weighted((x) => Math.sqrt(x + shift)),
    linear: () => weighted((x) => x),
    leontief: () => Math.min(...rest.requirements.map((r, j) => (r ? bundle[j] / r : Infinity))),
    plc: () =>
      Math.min(...rest.pieces.map((p) => (p.intercept ?? 0) + total((x, j) => p.slopes[j] * x))),
    separablePlc: () => total((x, j) => stepped(x, rest.segments[j])),
  }[family]();
}

/** Two Cobb-Douglas consumers with equal weights, who each own one unit of one good. */
export function symmetricBox() {
  const utility = edgeworth.cobbDouglas({ weights: [1, 1] });
  return {
    goods: ["bread", "wine"],
    consumers: [
      { name: "Ann", utility, endowment: [1, 0] },
      { name: "Bob", utility, endowment: [0, 1] },
    ],
  };
}

/** The allocation of that box that gives the first consumer the share `a` of each good. */
export function onDiagonal(a) {
  return [
    [a, a],
    [1 - a, 1 - a],
  ];
}
