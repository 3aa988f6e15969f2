import { expect, it } from "vitest";
import { InputError } from "../../src/index.js";
import { FLOATS } from "../../src/proof/kernel/floats.js";
import { readFormula } from "../../src/proof/kernel/formulas.js";
import { Preferences } from "../../src/proof/kernel/preferences.js";
import { Imprecise } from "../../src/proof/kernel/real.js";
import { seeded, times } from "../random.js";

const FORMULAS = 2000;

/** Outside the consumption set a value is NaN. */
const base = (x) => (x >= 0 ? x : Number.NaN);

/** Any formula in x, y and z, of whatever shape, as its text and a plain function. */
function anyFormula(random, depth) {
  if (depth === 0 || random.chance(0.1)) {
    const j = random.integer(0, 2);
    return ["xyz"[j], (bundle) => bundle[j]];
  }
  const [[a, f], [b, g]] = times(2, () => anyFormula(random, depth - 1));
  const c = random.pick([0.25, 0.5, 1, 1.5, 3]) * random.pick([1, 1, -1]);
  return random.pick([
    [`(${a} + ${b})`, (z) => f(z) + g(z)],
    [`(${a} + ${b})`, (z) => f(z) + g(z)],
    [`(${a} + ${c}*${b})`, (z) => f(z) + c * g(z)],
    [`(${a} + ${c})`, (z) => f(z) + c],
    [`(0.1 - ${a})`, (z) => 0.1 - f(z)],
    [`(${a}^1*${b}^1)`, (z) => base(f(z)) * base(g(z))],
    [`(${a}^1/${b}^1)`, (z) => base(f(z)) / base(g(z))],
    [`(${a}^${c})`, (z) => base(f(z)) ** c],
    [`(${a}^${c} + ${b}^${c})`, (z) => base(f(z)) ** c + base(g(z)) ** c],
    [`log(${a})`, (z) => Math.log(f(z))],
    [`exp(${c}*${a})`, (z) => Math.exp(c * f(z))],
    [`min(${a}, ${b})`, (z) => Math.min(f(z), g(z))],
    [`min(${a}, ${c})`, (z) => Math.min(f(z), c)],
    [`max(${a}, ${b})`, (z) => Math.max(f(z), g(z))],
  ]);
}

/** What the kernel says, unless it cannot tell. */
function unlessImprecise(call) {
  try {
    return call();
  } catch (error) {
    if (error instanceof Imprecise || error instanceof InputError) return undefined;
    throw error;
  }
}

it("agrees with a formula's plain value about what is better, and has planes that hold", () => {
  const random = seeded(1);
  const faults = [];
  const checked = { comparisons: 0, planes: 0, caps: 0 };
  for (let k = 0; k < FORMULAS; k++) {
    const [formula, value] = anyFormula(random, random.integer(1, 4));
    const utility = unlessImprecise(() => readFormula({ formula }, 3));
    const bundles = times(10, () => times(3, () => 10 ** random.between(-1, 0.8)));
    const own = bundles.find((bundle) => Number.isFinite(value(bundle)));
    if (!utility || !own || utility.discards) continue;
    const judge = unlessImprecise(() => new Preferences(utility, own.map(FLOATS.of), FLOATS));
    if (!judge) continue;
    if (unlessImprecise(() => judge.isViable()) === false) faults.push(`${formula} refuses ${own}`);
    const halves = bundles.map((point) =>
      unlessImprecise(() => judge.halfSpace(point.map(FLOATS.of))),
    );
    const isSatiated = unlessImprecise(() => judge.isSatiated());

    for (const bundle of bundles) {
      const gain = value(bundle) - value(own);
      if (Math.abs(gain) <= 1e-9 * (1 + Math.abs(value(own))) || Math.abs(gain) === Infinity)
        continue;
      const isBetter = unlessImprecise(() => judge.isBetter(bundle.map(FLOATS.of)));
      checked.comparisons += Number(isBetter !== undefined);
      checked.caps += Number(isSatiated ?? 0);
      if (isBetter === !(gain > 0)) faults.push(`${formula} misjudges ${bundle} against ${own}`);
      if (!(gain > 0)) continue;
      if (isSatiated) faults.push(`${formula} is not satiated at ${own}`);
      for (const { slopes, bound } of halves.filter(Boolean)) {
        checked.planes++;
        const height = slopes.reduce((all, slope, j) => all + slope.upper * bundle[j], 0);
        if (height < bound.lower) faults.push(`${formula} has a plane that cuts off ${bundle}`);
      }
    }
  }
  expect(faults.slice(0, 10)).toEqual([]);
  expect(checked.comparisons).toBeGreaterThan(4 * FORMULAS);
  expect(checked.planes).toBeGreaterThan(4 * FORMULAS);
  expect(checked.caps).toBeGreaterThan(FORMULAS / 40);
}, 120_000);
