// npm run bench -- plot
import assert from "node:assert";
import { formulaUtility } from "../dist/formula/index.js";
import { ces, cobbDouglas } from "../dist/index.js";
import { drawBox, edgeworthBoxData, savingsChart } from "../dist/plot/index.js";
import { seeded, times } from "../test/random.js";
import { figure, hardware, table, timeOf, timesOf } from "./measure.js";

/** The most that a quasilinear formula's box may take, as a multiple of a CES economy's. */
const AIM = 3;
const LAYERS = { epsilon: 0.2, kappa: 5 };

const boxOf = (...utilities) => ({
  consumers: utilities.map((utility, i) => ({ utility, endowment: i === 0 ? [9, 1] : [3, 7] })),
});
const formulas = (...texts) =>
  boxOf(...texts.map((formula) => formulaUtility({ formula, goods: ["x", "y"] })));
const ECONOMIES = {
  CES: boxOf(ces({ weights: [1, 2], rho: 0.5 }), ces({ weights: [2, 1], rho: -1 })),
  "Quasilinear formula, x + a·log y": formulas("x + 3*log(y)", "x + 2*log(y)"),
  "Quasilinear formula, x + a·√y": formulas("x + 4*sqrt(y)", "x + 3*sqrt(y)"),
  "Quasilinear formula, Shapley and Shubik's": formulas(
    "x + 100*(1 - exp(-y/10))",
    "y + 110*(1 - exp(-x/10))",
  ),
};

console.log(hardware);
let row = table("The box with an ε-region and a κ-core", "Economy", "ms", "Times CES", "Aim");
const calls = Object.values(ECONOMIES).map((economy) => () => {
  const data = edgeworthBoxData(economy, LAYERS);
  assert(data.walrasianRegion.polygons.length > 0 && data.kappaCore.bands.length > 0);
  return drawBox(data);
});
timesOf(...calls);
const taken = timesOf(...calls);
for (const [k, name] of Object.keys(ECONOMIES).entries()) {
  const ratio = taken[k] / taken[0];
  row(
    name,
    figure(taken[k]),
    figure(ratio),
    k === 0 ? "" : `at most ${AIM}: ${ratio <= AIM ? "met" : "missed"}`,
  );
}

row = table("Other pictures", "Picture", "ms");
const data = edgeworthBoxData(ECONOMIES.CES, {
  ...LAYERS,
  allocation: [
    [6, 5],
    [6, 3],
  ],
});
row("Drawing and labelling that box's data", figure(timeOf(() => drawBox(data))));
const random = seeded(1);
const amounts = () => times(5, () => random.between(0.1, 1));
for (const count of [1000, 100_000]) {
  const consumers = times(count, () => ({
    utility: cobbDouglas({ weights: amounts() }),
    endowment: amounts(),
  }));
  row(
    `The savings of ${figure(count)} consumers of 5 goods`,
    figure(timeOf(() => savingsChart({ consumers }))),
  );
}
