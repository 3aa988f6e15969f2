import { randomDocument } from "../economies.js";
import { seeded, times } from "../random.js";

/** Two Cobb-Douglas consumers, who each own one unit of one good. Ann gets the share `a` of both. */
export function box(a = 0.4, b = 0.6) {
  const utility = { family: "cobbDouglas", weights: [1, 1] };
  return {
    goods: ["bread", "wine"],
    consumers: [
      { name: "Ann", utility, endowment: [1, 0] },
      { name: "Bob", utility: { ...utility }, endowment: [0, 1] },
    ],
    allocation: [
      [a, a],
      [b, b],
    ],
  };
}

/** A formula of a proved shape over some of the goods, with kinks, nests, caps and corners. */
export function randomFormula(random, goods) {
  const number = (low = 0.3, high = 3) => Number(random.between(low, high).toPrecision(2));
  const good = () => `x${random.integer(1, goods)}`;
  const some = (part, sign) => times(random.integer(2, 3), part).join(sign);
  const all = (part, sign) => times(goods, (j) => part(`x${j + 1}`)).join(sign);
  const portfolio = () => `(${some(() => `${number()}*${good()}`, " + ")})`;
  const ces = (part) => {
    const rho = random.pick([-3, -1, -0.5, 0.3, 0.5]);
    return `(${some(() => `${number()}*${part()}^${rho}`, " + ")})^(1/${rho})`;
  };
  return random.pick([
    () => all((x) => `${x}^${number()}`, " * "),
    () => all((x) => `${number()}*log(${number()} + ${x})`, " + "),
    () => all((x) => `${number()}*(1 - exp(-${number()}*${x}))`, " + "),
    () => all((x) => `${number(4, 12)}*${x} - ${x}^2`, " + "),
    () => all((x) => `(${x} + ${number()})`, " * "),
    () => `${good()} + ${some(() => `${number()}*sqrt(${good()})`, " + ")}`,
    () => `${number()}*${good()} + sqrt(${good()}*${good()})`,
    () => ces(() => `(${ces(good)})`),
    () => some(() => `min(${good()}, ${number()}*${good()})^${number()}`, " * "),
    () => some(() => `${number()}*sqrt${portfolio()}`, " + "),
    () => some(() => `${number()}*log(1 + ${portfolio()})`, " + "),
    () => `min(${some(() => all((x) => `${number()}*sqrt(${x})`, " + "), ", ")})`,
    () => `min(${some(portfolio, ", ")})`,
    () => `min(sqrt${portfolio()}, ${number(1, 3)})`,
  ])();
}

/** A piecewise-linear formula in whole numbers, with minima within minima and within sums. */
export function kinkedFormula(random, goods, depth = 2) {
  const part = () => kinkedFormula(random, goods, depth - 1);
  if (depth === 0) return `${random.integer(1, 3)}*x${random.integer(1, goods)}`;
  return random.pick([
    () => `min(${part()}, ${part()})`,
    () => `${part()} + ${part()}`,
    () => `min(${part()}, ${part()} + 1, ${random.integer(2, 9)})`,
  ])();
}

/** A seeded document over families and formulas, with options of every kind. */
export function generated(seed, { formula = randomFormula, ...kinds } = {}) {
  const document = randomDocument(seed, kinds);
  const random = seeded(seed + 1e6);
  const { consumers, allocation } = document;
  const goods = allocation[0].length;
  const formulas = random.pick([0, 0.3, 1]);
  for (const consumer of consumers) {
    if (random.chance(formulas)) consumer.utility = formula(random, goods);
  }

  const options = {};
  if (random.chance(0.2)) {
    options.freeDisposal = true;
    const kept = times(goods, () => random.pick([1, 0.99, 0.7]));
    document.allocation = allocation.map((bundle) => bundle.map((x, j) => x * kept[j]));
  }
  if (random.chance(0.15)) {
    document.supply = times(goods, (j) => consumers.reduce((all, c) => all + c.endowment[j], 0));
    document.consumers = consumers.map(({ utility }) => ({
      utility,
      budget: random.integer(1, 9),
    }));
  }
  const list = times(goods, (j) => (j > 0 && random.chance(0.5) ? 0 : random.integer(1, 3)));
  const numeraire = random.pick([undefined, undefined, "total", "total", `x${goods}`, list]);
  return { document, options: numeraire ? { ...options, numeraire } : options };
}
