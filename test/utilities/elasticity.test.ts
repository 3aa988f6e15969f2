import { test } from "vitest";
import { ces } from "../../src/index.js";
import { expectNear, expectRefusal } from "../expect.js";

const weights = [1, 3];

test.each([
  [0, 4],
  [0.5, 1 / (1 / 4 + 3 / 9)],
  [1, 4 ** 0.25 * 9 ** 0.75],
  [2, (2 + 3 * 3) ** 2],
  [Infinity, 4 + 3 * 9],
])("an elasticity of %d gives the textbook value", (elasticity, value) => {
  expectNear(ces({ weights, elasticity }).value([4, 9]), value, 1e-12);
});

test("an exponent that is missing, doubled or ambiguous is refused", () => {
  expectRefusal(() => ces({ weights }), "missing", "rho", "elasticity");
  expectRefusal(
    () => ces({ weights, rho: 0, elasticity: 1 }),
    "out-of-range",
    "elasticity",
    "Keep one",
  );
  expectRefusal(() => ces({ weights, elasticity: -1 }), "out-of-range", "elasticity");
  expectRefusal(() => ces({ weights, sigma: 2 }), "unknown-key", "sigma", "elasticity", "exponent");
});
