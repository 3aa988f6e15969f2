import { expect, test } from "vitest";
import { ces, rebalance, smallestEpsilon } from "../../src/index.js";
import { LowRankEquations } from "../../src/numeric/low-rank.js";
import { dot } from "../../src/numeric/vector.js";
import { expectCertified, expectNear } from "../expect.js";
import { seeded, times } from "../random.js";

test("the solution reproduces its right-hand side, with repeated rows and a negative term", () => {
  const random = seeded(3);
  const size = 40;
  const vector = (low) => Float64Array.from(times(size, () => random.between(low, 2)));
  const [first, second, response, right] = [vector(-2), vector(-2), vector(0.1), vector(-2)];
  const rows = [first, second, first];
  const diagonal = response.map((entry) => entry + 0.01);
  const weight = -1 / response.reduce((a, b) => a + b);
  const packed = Float64Array.from(rows.flatMap((row) => [...row]));
  const equations = new LowRankEquations(packed, 3, diagonal, [{ weight, vector: response }]);
  expect(equations.factored).toBe(true);

  const x = right.slice();
  equations.solve(x);
  const product = times(size, (j) =>
    rows.reduce(
      (total, row) => total + row[j] * dot(row, x),
      diagonal[j] * x[j] + weight * response[j] * dot(response, x),
    ),
  );
  expectNear(product, [...right], 1e-10);
});

test("ten consumers with a thousand goods converge in few steps", () => {
  const random = seeded(1);
  const vector = () => times(1000, () => random.between(0.1, 2));
  const consumers = times(10, () => ({
    utility: ces({ weights: vector(), rho: random.between(-2, 0.7) }),
    endowment: vector(),
  }));
  const allocation = rebalance({ consumers }, times(10, vector));
  const result = smallestEpsilon({ consumers }, allocation);
  expectCertified({ consumers }, allocation, result, 1e-9);
  expect(result.stats.iterations).toBeLessThan(40);
});
