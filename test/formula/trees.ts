import { times } from "../random.js";

/** Writers of random formulas in x1, x2, …, from a seeded generator. */
export function writers(random, goods) {
  const number = (low, high) => Number(random.between(low, high).toPrecision(2));
  const weight = () => number(0.2, 3);
  const good = () => `x${random.integer(1, goods)}`;
  const several = (make) => times(random.integer(2, 3), make);

  /** Never negative, concave and non-decreasing, if `leaf` is. */
  const amount = (depth, leaf = good) => {
    if (depth === 0) return random.pick([leaf, leaf, leaf, () => `(${leaf()} + ${weight()})`])();
    const inner = () => amount(random.integer(0, depth - 1), leaf);
    return random.pick([
      () => `(${several(() => `${weight()}*${inner()}`).join(" + ")})`,
      () => `min(${several(() => `${weight()}*${inner()}`).join(", ")})`,
      () => `(${inner()}^0.3*${inner()}^0.7)`,
      () => {
        const rho = random.pick([0.5, -1, -4, 0.8]);
        return `((${several(() => `${weight()}*${inner()}^${rho}`).join(" + ")})^(1/${rho}))`;
      },
    ])();
  };

  /** Concave and non-decreasing. */
  const term = (depth, leaf = good) => {
    const of = amount(depth, leaf);
    return random.pick([
      () => of,
      () => `log(${of})`,
      () => `log(1 + ${of})`,
      () => `log(${of} - 0.1)`,
      () => `${of}^${number(0.1, 0.9)}`,
      () => `(-${of}^-${number(0.3, 4)})`,
      () => `(-exp(-${weight()}*${of}))`,
      () => `(${of} - ${number(0.05, 0.3)}*${of}^2)`,
    ])();
  };
  const concave = (depth, leaf = good) =>
    several(() => `${weight()}*${term(depth, leaf)}`).join(" + ");

  /** Anything at all. */
  const wild = (depth) => {
    if (depth === 0) return random.chance(0.8) ? good() : `${weight()}`;
    const inner = () => wild(random.integer(0, depth - 1));
    const exponent = () => random.pick([0.5, 0.5, 0.25, 1, 2, 2, 3, -1, -1, -2, -0.5, 0]);
    return random.pick([
      () => `(${inner()} + ${inner()})`,
      () => `(${inner()} + ${inner()})`,
      () => `(${inner()} - ${inner()})`,
      () => `(-${inner()})`,
      () => `(${inner()}*${inner()})`,
      () => `(${inner()}/${inner()})`,
      () => `(${inner()}^${exponent()})`,
      () => `(${inner()}^${exponent()})`,
      () => `${random.pick(["log", "exp", "sqrt"])}(${inner()})`,
      () => `${random.pick(["min", "min", "max"])}(${inner()}, ${inner()})`,
    ])();
  };
  return { weight, amount, term, concave, wild };
}
