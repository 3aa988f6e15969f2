import { oracleUtility } from "../../src/index.js";
import { randomDocument } from "../economies.js";
import { seeded, times } from "../random.js";

/** Any families with sparse weights, positive endowments, and wealth up to 1e9 times as great. */
export function unequalDocument(seed, options = {}) {
  const { consumers } = randomDocument(seed, options);
  const random = seeded(-1 - seed);
  const spread = random.pick([0, 2, 6, 9]);
  for (const consumer of consumers) {
    const wealth = 10 ** -random.between(0, spread);
    consumer.endowment = consumer.endowment.map((x) => wealth * (x || random.pick([1e-3, 0.1, 1])));
  }
  return { consumers };
}

/** Up to three piecewise-linear consumers and goods, in whole numbers of which half are zero. */
export function sparseDocument(
  seed,
  families = ["linear", "leontief", "plc", "plc", "separablePlc", "separablePlc"],
) {
  const random = seeded(seed);
  const [count, goods] = [random.integer(2, 3), random.integer(2, 3)];
  const amounts = (length) => {
    const list = times(length, () => (random.chance(0.5) ? 0 : random.integer(1, 4)));
    if (!list.some(Boolean)) list[random.integer(0, length - 1)] = random.integer(1, 4);
    return list;
  };
  const segments = () => {
    const slope = random.integer(1, 3);
    const length = () => random.integer(1, 3);
    return random.pick([
      [],
      [{ slope: 2 * slope, length: length() }, { slope }],
      [
        { slope: 2 * slope, length: length() },
        { slope, length: length() },
      ],
    ]);
  };
  const parameters = {
    linear: () => ({ weights: amounts(goods) }),
    leontief: () => ({ requirements: amounts(goods) }),
    separablePlc: () => ({ segments: times(goods, segments) }),
    plc: () => ({
      pieces: [
        ...times(random.integer(1, 3), (k) => ({
          slopes: amounts(goods),
          intercept: k && random.integer(0, 6),
        })),
        ...(random.chance(0.5)
          ? [{ slopes: times(goods, () => 0), intercept: random.integer(1, 12) }]
          : []),
      ],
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
  return { consumers };
}

/** Two quasilinear oracles, with equilibria at price ratios ½, 1 and 2. */
export function flatPair(withGradient) {
  const r = 2 ** (8 / 9) - 2 ** (1 / 9);
  const consumer = (value, gradient, endowment) => ({
    utility: oracleUtility({ goods: 2, value, gradient: withGradient ? gradient : undefined }),
    endowment,
  });
  return {
    consumers: [
      consumer(
        ([x, y]) => x - y ** -8 / 8,
        ([, y]) => [1, y ** -9],
        [2, r],
      ),
      consumer(
        ([x, y]) => y - x ** -8 / 8,
        ([x]) => [x ** -9, 1],
        [r, 2],
      ),
    ],
  };
}
