import type { Point } from "edgeworth/plot";
import type { Consumer, Layer, State } from "./state.js";

const TEXTBOOK: Layer[] = [
  "indifferenceCurves",
  "lens",
  "contractCurve",
  "core",
  "equilibria",
  "budgetLine",
];
const TESTING: Layer[] = ["allocation", ...TEXTBOOK, "walrasianRegion"];
const CROSSING: Layer[] = ["contractCurve", "equilibria", "budgetLine", "offerCurves"];

type Trader = [formula: string, endowment: Point, parameters?: Consumer["parameters"]];

function preset(ann: Trader, bob: Trader, allocation: Point, epsilon: number, layers = TESTING) {
  const consumers = [ann, bob].map(([formula, endowment, parameters = {}], i) => ({
    name: ["Ann", "Bob"][i],
    formula,
    parameters,
    endowment,
  }));
  return { goods: ["x", "y"], consumers, allocation, epsilon, kappa: 3, layers };
}

export const PRESETS: Record<string, State> = {
  "Cobb-Douglas": preset(
    ["x^a * y^(1 - a)", [8, 2], { a: 0.5 }],
    ["x^b * y^(1 - b)", [2, 8], { b: 0.5 }],
    [3.5, 5.5],
    0.2,
  ),
  Quasilinear: preset(
    ["x + a*log(y)", [9, 1], { a: 3 }],
    ["x + b*log(y)", [3, 7], { b: 2 }],
    [7, 3.5],
    0.2,
  ),
  // Mas-Colell, Whinston and Green (1995), exercise 15.B.6.
  "Three equilibria": preset(
    ["(x^-2 + (k/37)^3 * y^-2)^(-1/2)", [1, 0], { k: 12 }],
    ["((k/37)^3 * x^-2 + y^-2)^(-1/2)", [0, 1], { k: 12 }],
    [0.6, 0.4],
    0.002,
    CROSSING,
  ),
  // Shapley and Shubik (1977).
  "Shapley and Shubik": preset(
    ["x + a*(1 - exp(-y/10))", [40, 0], { a: 100 }],
    ["y + b*(1 - exp(-x/10))", [0, 50], { b: 110 }],
    [20, 25],
    0.05,
    CROSSING,
  ),
  "Leontief against linear": preset(
    ["min(a*x, y)", [1, 2], { a: 1 }],
    ["b*x + y", [2, 1], { b: 1 }],
    [1.8, 1.3],
    0.1,
  ),
  "Two Leontief consumers: a band": preset(
    ["min(a*x, y)", [3, 0.5], { a: 1 }],
    ["min(b*x, y)", [1, 2.5], { b: 1 }],
    [1.9, 1.4],
    0.2,
  ),
  "Linear: corners": preset(
    ["x + a*y", [3, 1], { a: 2 }],
    ["b*x + y", [1, 2], { b: 2 }],
    [1.6, 2.2],
    0.2,
  ),
  // After Gale (1976).
  "No equilibrium": preset(["x", [1, 1]], ["x + y", [0, 1]], [0.7, 0.6], 0.05),
};
