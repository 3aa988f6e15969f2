import { cscEmpty, cscFromTriplets, solveConic } from "cvxjs";

/**
 * Solves a linear Fisher market with a supply of 1 of each good by Clarabel, on the program of
 * Eisenberg and Gale: maximise Σ budget·log(utility). The prices are the multipliers of the
 * supplies. `time` is that of the solver's own call alone.
 */
export async function eisenbergGale(weights, budgets) {
  const total = budgets.reduce((all, budget) => all + budget);
  // Clarabel sometimes stalls, so it gets a second unit of money, and only the last call is timed.
  const first = await solveIn(total / budgets.length, weights, budgets);
  return first.failure ? solveIn(total, weights, budgets) : first;
}

async function solveIn(unit, weights, budgets) {
  const [count, goods] = [weights.length, weights[0].length];
  // These units make a purchase and a utility of order 1 at the solution.
  const share = Math.min(1, goods / count);
  const pairs = weights.flatMap((row, i) => {
    const largest = Math.max(...row);
    return row.flatMap((weight, j) => (weight > 0 ? [{ i, j, weight: weight / largest }] : []));
  });
  const cones = goods + pairs.length;
  const entries = [
    ...pairs.flatMap(({ i, j, weight }, k) => [
      [j, k, share],
      [goods + k, k, -1],
      [cones + 3 * i + 2, k, -weight],
    ]),
    ...budgets.map((_, i) => [cones + 3 * i, pairs.length + i, -1]),
  ];
  const variables = pairs.length + count;
  const right = new Float64Array(cones + 3 * count).fill(1, 0, goods);
  const objective = new Float64Array(variables);
  for (const [i, budget] of budgets.entries()) {
    right[cones + 3 * i + 1] = 1;
    objective[pairs.length + i] = -budget / unit;
  }
  const [rows, columns, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  const matrix = cscFromTriplets(right.length, variables, rows, columns, values);
  const dimensions = { zero: 0, nonneg: cones, soc: [], exp: count, power: [] };
  const empty = cscEmpty(variables, variables);
  const start = performance.now();
  const { status, z } = await solveConic(empty, objective, matrix, right, dimensions);
  const time = performance.now() - start;
  if (status !== "optimal") return { time, failure: status };
  return { time, prices: Array.from(z.subarray(0, goods), (price) => price * unit) };
}
