// The families by their textbook formulas in 70 digits, sharing no code with the library.
import Base from "decimal.js";

const Decimal = Base.clone({ precision: 70 });
/** A float's exact value, and not the short decimal that it prints as. */
export const exact = (value) => new Decimal(value === Infinity ? value : value.toPrecision(60));
export const total = (terms) => terms.reduce((all, term) => all.plus(term), new Decimal(0));
export const worth = (prices, bundle) =>
  total(prices.map((p, j) => exact(p).times(exact(bundle[j]))));

const wanted = (weights) => weights.flatMap((weight, j) => (weight > 0 ? [j] : []));

function power({ weights, rho, shift = 0 }) {
  const [a, r, theta, goods] = [weights.map(exact), exact(rho), exact(shift), wanted(weights)];
  const inner = (x) => total(goods.map((j) => a[j].times(x[j].plus(theta).pow(r))));
  return {
    level: (x) => inner(x).times(Math.sign(rho)),
    cost(p, x) {
      const appeal = (j) => a[j].div(p[j]).pow(exact(1).div(exact(1).minus(r)));
      let bought = goods.map((j) => ({ j, size: appeal(j) })).sort((u, v) => v.size.cmp(u.size));
      for (const level = inner(x); ; bought = bought.slice(0, -1)) {
        const idle = goods.filter((j) => !bought.some((good) => good.j === j));
        const rest = level.minus(total(idle.map((j) => a[j].times(theta.pow(r)))));
        const unit = total(bought.map(({ j, size }) => a[j].times(size.pow(r))));
        const scale = rest.div(unit).pow(exact(1).div(r));
        const amounts = bought.map(({ size }) => scale.times(size).minus(theta));
        if (bought.length > 1 && amounts.at(-1).isNegative()) continue;
        return total(bought.map(({ j }, k) => p[j].times(amounts[k])));
      }
    },
  };
}

function cobbDouglas({ weights }) {
  const share = (j) => exact(weights[j]).div(total(weights.map(exact)));
  const mean = (term) => total(wanted(weights).map((j) => share(j).times(term(j).ln())));
  return {
    level: (x) => mean((j) => x[j]),
    cost: (p, x) => mean((j) => x[j].times(p[j]).div(share(j))).exp(),
  };
}

/** The least cost is the best vertex: some goods, and as many pieces that bind. */
function plc({ pieces }) {
  const rows = pieces.map(({ slopes, intercept = 0 }) => [...slopes, intercept].map(exact));
  const height = (row, x) => total(x.map((amount, j) => amount.times(row[j]))).plus(row.at(-1));
  const level = (x) => Decimal.min(...rows.map((row) => height(row, x)));
  const subsets = (list) => list.reduce((all, item) => all.flatMap((s) => [s, [...s, item]]), [[]]);
  return {
    level,
    cost(p, x) {
      const goal = level(x);
      const costs = subsets(p.map((_, j) => j)).flatMap((goods) =>
        subsets(rows).flatMap((binding) => {
          if (binding.length !== goods.length) return [];
          const matrix = binding.map((row) => goods.map((j) => row[j]));
          const right = binding.map((row) => goal.minus(row.at(-1)));
          const y = p.map((_, j) => {
            if (!goods.includes(j)) return exact(0);
            const replaced = matrix.map((row, k) => row.with(goods.indexOf(j), right[k]));
            return determinant(replaced).div(determinant(matrix));
          });
          const feasible =
            y.every((v) => v.isFinite() && v.gte(0)) &&
            level(y).gte(goal.times("1e-45").neg().plus(goal));
          return feasible ? [total(y.map((amount, j) => amount.times(p[j])))] : [];
        }),
      );
      return Decimal.min(...costs, total(x.map((amount, j) => amount.times(p[j]))));
    },
    cap: Decimal.min(
      Infinity,
      ...rows.filter((row) => row.slice(0, -1).every((s) => s.isZero())).map((row) => row.at(-1)),
    ),
  };
}

function determinant([first, ...rest]) {
  if (!first) return exact(1);
  const minor = (j) => determinant(rest.map((row) => row.toSpliced(j, 1)));
  return total(first.map((entry, j) => entry.times(minor(j)).times(j % 2 ? -1 : 1)));
}

function separablePlc({ segments }) {
  const steps = segments.flatMap((list, good) =>
    list.map(({ slope, length = Infinity }, k) => ({
      good,
      slope: exact(slope),
      length: exact(length),
      start: total(list.slice(0, k).map((before) => exact(before.length))),
    })),
  );
  const level = (x) =>
    total(steps.map((s) => s.slope.times(x[s.good].minus(s.start).clamp(0, s.length))));
  return {
    level,
    cost(p, x) {
      let needed = level(x);
      const order = steps.toSorted((s, t) => p[s.good].div(s.slope).cmp(p[t.good].div(t.slope)));
      return total(
        order.map(({ good, slope, length }) => {
          const amount = needed.div(slope).clamp(0, length);
          needed = needed.minus(amount.times(slope));
          return amount.times(p[good]);
        }),
      );
    },
    cap: total(steps.map(({ slope, length }) => slope.times(length))),
  };
}

const linear = ({ weights }) => plc({ pieces: [{ slopes: weights }] });

function leontief({ requirements }) {
  const needs = requirements.map(exact);
  const level = (x) => Decimal.min(...wanted(requirements).map((j) => x[j].div(needs[j])));
  return { level, cost: (p, x) => level(x).times(total(needs.map((r, j) => r.times(p[j])))) };
}

const FAMILIES = {
  ces: (data) => (data.rho === 0 ? cobbDouglas : data.rho === 1 ? linear : power)(data),
  additiveCes: power,
  sqrtShifted: (data) => power({ ...data, rho: 0.5 }),
  ...{ cobbDouglas, linear, leontief, plc, separablePlc },
};

/** A family's preferences, for plain bundles and positive prices. */
export function referenceFor(data) {
  const { level, cost, cap = exact(Infinity) } = FAMILIES[data.family](data);
  return {
    level: (bundle) => level(bundle.map(exact)),
    expenditure: (prices, bundle) => cost(prices.map(exact), bundle.map(exact)),
    /** Judged a hair above the bundle, since floats may miss a cap that decimals reach. */
    satiated: (bundle) => level(bundle.map((x) => exact(x).times(1 + 1e-12))).gte(cap),
  };
}
