// Second methods that share no code with the library. They work on documents.
import { supplyOf, valueByFormula } from "../economies.js";
import { times } from "../random.js";

export const dot = (a, b) => a.reduce((total, x, j) => total + x * b[j], 0);
const PIVOT = 1e-11;

/**
 * Maximises objective·x over x ≥ 0 with rows[k]·x ≤ bounds[k], by the textbook simplex method with
 * Bland's rule. Returns Infinity if that is unbounded, and -Infinity if it is infeasible.
 */
export function maximize(objective, rows, bounds) {
  const count = objective.length;
  const width = count + rows.length + 1;
  // The last variable relaxes every row, which gives a first feasible basis.
  const table = rows.map((row, k) => [
    ...row,
    ...rows.map((_, other) => Number(other === k)),
    -1,
    bounds[k],
  ]);
  const basis = rows.map((_, k) => count + k);
  const pivot = (k, column) => {
    const row = table[k].map((entry) => entry / table[k][column]);
    for (const [other, old] of table.entries()) {
      table[other] = other === k ? row : old.map((entry, c) => entry - old[column] * row[c]);
    }
    basis[k] = column;
  };
  const climb = (gains, columns) => {
    for (;;) {
      const earned = (c) =>
        table.reduce((total, row, k) => total + (gains[basis[k]] ?? 0) * row[c], 0);
      const column = times(columns, (c) => c).find((c) => (gains[c] ?? 0) - earned(c) > PIVOT);
      if (column === undefined) return earned(width);
      const ratios = table.map((row) =>
        row[column] > PIVOT ? Math.max(0, row[width]) / row[column] : Infinity,
      );
      const least = Math.min(...ratios);
      if (least === Infinity) return Infinity;
      pivot(basis.indexOf(Math.min(...basis.filter((_, k) => ratios[k] === least))), column);
    }
  };
  if (Math.min(...bounds) < 0) {
    pivot(bounds.indexOf(Math.min(...bounds)), width - 1);
    if (climb({ [width - 1]: -1 }, width) < -10 * PIVOT) return -Infinity;
    const k = basis.indexOf(width - 1);
    if (k >= 0)
      pivot(
        k,
        table[k].findIndex((entry) => Math.abs(entry) > PIVOT),
      );
  }
  return climb(objective, width - 1);
}

/** A piecewise-linear utility as the least of some affine pieces. */
function piecesOf(utility) {
  const { family, weights, requirements, pieces, segments } = utility;
  const axis = (list, j, slope) => list.map((_, k) => (k === j ? slope : 0));
  if (family === "plc") return pieces.map(({ slopes, intercept = 0 }) => ({ slopes, intercept }));
  if (family === "leontief")
    return requirements.flatMap((r, j) =>
      r ? [{ slopes: axis(requirements, j, 1 / r), intercept: 0 }] : [],
    );
  if (!segments) return [{ slopes: weights, intercept: 0 }];
  let sums = [{ slopes: [], intercept: 0 }];
  for (const list of segments) {
    let [start, height] = [0, 0];
    const lines = [...list, { slope: 0 }].flatMap(({ slope, length = Infinity }) => {
      const line = start < Infinity ? [{ slope, intercept: height - slope * start }] : [];
      [start, height] = [start + length, height + slope * length];
      return line;
    });
    sums = sums.flatMap((sum) =>
      lines.map((line) => ({
        slopes: [...sum.slopes, line.slope],
        intercept: sum.intercept + line.intercept,
      })),
    );
  }
  return sums;
}

/** The highest utility within a budget, which is Infinity if there is no highest. */
export function bestValue(utility, prices, income) {
  const { family, weights, requirements, segments, shift = 0 } = utility;
  const rho = { cobbDouglas: 0, sqrtShifted: 0.5, linear: 1 }[family] ?? utility.rho;
  if (family === "leontief")
    return dot(prices, requirements) ? income / dot(prices, requirements) : Infinity;
  if (family === "plc") return bestOfPieces(piecesOf(utility), prices, income);
  if (segments) return bestOfSegments(segments, prices, income);
  const wanted = prices.filter((_, j) => weights[j] > 0);
  if (income === 0 && (rho <= 0 ? wanted.some(Boolean) : wanted.every(Boolean)))
    return stableValue(
      utility,
      prices.map(() => 0),
    );
  // Complements that are free cease to matter, and the utility tends to that of the other goods.
  if (rho < 0 && wanted.includes(0) && wanted.some(Boolean))
    return bestValue(
      { ...utility, weights: weights.map((a, j) => prices[j] && a) },
      prices,
      income,
    );
  if (wanted.includes(0)) return Infinity;
  if (rho === 1) return income * Math.max(0, ...weights.map((a, j) => a && a / prices[j]));
  // Marginal utilities are proportional to prices where something is bought. Bisect on the factor.
  const bundleAt = (log) =>
    weights.map(
      (a, j) => a && Math.max(0, Math.exp(log + Math.log(a / prices[j]) / (1 - rho)) - shift),
    );
  let [low, high] = [-1e5, 1e5];
  for (let step = 0; step < 80; step++) {
    const middle = (low + high) / 2;
    if (
      dot(
        prices,
        bundleAt(middle).map((x, j) => prices[j] && x),
      ) > income
    )
      high = middle;
    else low = middle;
  }
  return stableValue(utility, bundleAt(low));
}

/** CES is homogeneous, so its powers can be kept in range. */
export function stableValue(utility, bundle) {
  if (utility.family !== "ces" || utility.rho >= 0) return valueByFormula(utility, bundle);
  const least = Math.min(...bundle.filter((_, j) => utility.weights[j] > 0));
  return (
    least &&
    least *
      valueByFormula(
        utility,
        bundle.map((x) => x / least),
      )
  );
}

/** The variables are the shares of income spent, and the level, scaled to be of order 1. */
function bestOfPieces(pieces, prices, income) {
  const base = Math.min(...pieces.map(({ intercept }) => intercept));
  const binding = pieces.filter(({ slopes }) =>
    slopes.every((slope, j) => slope === 0 || prices[j] > 0),
  );
  const gains = binding.map(({ slopes }) =>
    slopes.map((slope, j) => slope && (slope * income) / prices[j]),
  );
  const heads = binding.map(({ intercept }) => intercept - base);
  const unit = Math.min(...gains.map((row, k) => heads[k] + Math.max(...row)));
  if (unit === 0 || unit === Infinity) return base + unit;
  const rows = gains.map((row) => [...row.map((gain) => -gain / unit), 1]);
  const bounds = [...heads.map((head) => head / unit), 1];
  return (
    base +
    unit * maximize([...prices.map(() => 0), 1], [...rows, [...prices.map(() => 1), 0]], bounds)
  );
}

function bestOfSegments(segments, prices, income) {
  const offers = segments
    .flatMap((list, j) =>
      list.map(({ slope, length = Infinity }) => ({ slope, length, price: prices[j] })),
    )
    .filter(({ slope }) => slope > 0)
    .sort((a, b) => a.price / a.slope - b.price / b.slope);
  let [value, left] = [0, income];
  for (const { slope, length, price } of offers) {
    const amount = price > 0 ? Math.min(length, left / price) : length;
    value += slope * amount;
    if (price > 0) left = amount < length ? 0 : Math.max(0, left - price * amount);
  }
  return value;
}

/**
 * What is wrong with an equilibrium by the definition, if anything. Nobody may be able to do better
 * with all but `slack` of their income, whatever their wealth.
 */
export function faultOf(document, { prices, allocation }, slack = 1e-6) {
  const supply = supplyOf(document);
  const handed = supplyOf({ consumers: allocation.map((endowment) => ({ endowment })) });
  if (supply.some((total, j) => !(Math.abs(handed[j] - total) <= 1e-12 * total)))
    return "markets do not clear";
  for (const [i, { utility, endowment }] of document.consumers.entries()) {
    const income = dot(prices, endowment);
    if (!allocation[i].every((x) => x >= 0)) return `consumer ${i} has a negative amount`;
    if (!(Math.abs(dot(prices, allocation[i]) - income) <= slack * income))
      return `consumer ${i} is off budget`;
    const best = bestValue(utility, prices, (1 - slack) * income);
    const value = stableValue(
      utility,
      allocation[i].map((x) => x * (1 + slack)),
    );
    if (!(best <= value + 1e-13 * Math.abs(value)))
      return `consumer ${i} can afford ${best}, not just ${value}`;
  }
  return undefined;
}

/** Whether some allocation of a piecewise-linear economy is an equilibrium at given prices. */
export function supports(document, prices) {
  const { consumers } = document;
  const [rows, bounds] = [[], []];
  const add = (entryOf, bound) => {
    rows.push(consumers.flatMap((_, i) => prices.map((_, j) => entryOf(i, j))));
    bounds.push(bound);
  };
  const bests = consumers.map(({ utility, endowment }) =>
    bestValue(utility, prices, dot(prices, endowment)),
  );
  const supply = supplyOf(document);
  if (consumers.some(({ utility }, i) => bests[i] > valueByFormula(utility, supply) + PIVOT))
    return false;
  for (const [owner, { utility, endowment }] of consumers.entries()) {
    const [income, best] = [dot(prices, endowment), bests[owner]];
    for (const { slopes, intercept } of piecesOf(utility))
      add((i, j) => (i === owner ? -slopes[j] : 0), intercept - best);
    add((i, j) => (i === owner ? -prices[j] : 0), -income);
  }
  // Everyone spends at least their income, and so exactly that, since there is no more to buy.
  for (const [good, total] of supply.entries()) add((_, j) => Number(j === good), total);
  return (
    maximize(
      rows[0].map(() => 0),
      rows,
      bounds,
    ) === 0
  );
}

/**
 * Equilibrium prices of a tiny piecewise-linear economy, by brute force: every set of free goods,
 * with every choice of the other prices from a list.
 */
export function searchFreeGoods(document, choices = [1, 2, 3, 4, 6, 9, 12, 36]) {
  let lists = [[]];
  for (const _ of document.consumers[0].endowment)
    lists = lists.flatMap((list) => [0, ...choices].map((price) => [...list, price]));
  const distinct = new Map(
    lists.map((list) => [String(list.map((price) => price / Math.max(...list))), list]),
  );
  return [...distinct.values()].find(
    (prices) => prices.some(Boolean) && supports(document, prices),
  );
}
