// npm run bench -- formula
import { formulaUtility } from "../dist/formula/index.js";
import { ces, rebalance } from "../dist/index.js";
import { seeded, times } from "../test/random.js";
import { figure, hardware, solve, table, timesOf } from "./measure.js";

const GOODS = 10;
const STATES = 12;
const goods = times(GOODS, (j) => `x${j + 1}`);
const over = (count, term) => times(count, (j) => term(j + 1)).join(" + ");
const named = (letter, values) =>
  Object.fromEntries(values.map((value, j) => [letter + (j + 1), value]));

function forms(random) {
  const weights = (count = GOODS) => times(count, () => random.between(0.1, 2));
  const exponent = () => (random.chance(0.5) ? random.between(-2, -0.2) : random.between(0.2, 0.7));
  const nest = (from, r) => `(${over(5, (j) => `a${from + j}*x${from + j}^${r}`)})^(r/${r})`;
  const payoff = () => over(GOODS, (j) => `${random.between(0.1, 2).toFixed(2)}*x${j}`);
  const simple = (s) =>
    `x1 + ${random.between(0.5, 3).toFixed(2)}*x${2 + (s % 9)} + ${random.between(0.5, 3).toFixed(2)}*x${2 + ((4 * s + 1) % 9)}`;
  const form = (formula, draw) => () => formulaUtility({ formula, goods, parameters: draw() });
  const own =
    (more = () => ({})) =>
    () => ({ ...named("a", weights()), ...more() });
  const logsOf = (pay) =>
    form(
      over(STATES, (s) => `p${s}*log(${pay(s)})`),
      () => named("p", weights(STATES)),
    );
  return {
    builtIn: () => ces({ weights: weights(), rho: exponent() }),
    CES: form(
      `(${over(GOODS, (j) => `a${j}*x${j}^r`)})^(1/r)`,
      own(() => ({ r: exponent() })),
    ),
    "Nested CES": form(
      `(${nest(0, "s")} + ${nest(5, "t")})^(1/r)`,
      own(() => ({ r: exponent(), s: exponent(), t: exponent() })),
    ),
    "Stone-Geary": form(
      over(GOODS, (j) => `a${j}*log(x${j} - g${j})`),
      own(() =>
        named(
          "g",
          times(GOODS, () => random.between(0.01, 0.05)),
        ),
      ),
    ),
    "Quasilinear with logs": form(
      `x1 + ${over(GOODS - 1, (j) => `a${j}*log(1 + x${j + 1})`)}`,
      own(),
    ),
    CARA: form(
      over(GOODS, (j) => `a${j}*(1 - exp(-r*x${j}))`),
      own(() => ({ r: random.between(0.5, 2) })),
    ),
    "Logs of portfolios, 3 assets paying in each state": logsOf(simple),
    "Logs of portfolios, every asset paying in each state": logsOf(payoff),
    "The same, with an income in each state": logsOf(() => `1 + ${payoff()}`),
  };
}

/** An economy of one form. Every form gets the same endowments and allocation. */
function generate(name, count, seed) {
  const random = seeded(seed);
  const vector = () => times(GOODS, () => random.between(0.1, 2));
  const endowments = times(count, vector);
  const bundles = times(count, vector);
  const make = forms(random)[name];
  const build = () => ({
    consumers: endowments.map((endowment) => ({ utility: make(), endowment })),
  });
  return { build, bundles };
}

function speed() {
  const row = table(
    `smallestEpsilon for 100 consumers and ${GOODS} goods, over 5 economies`,
    ...["Formula", "ms", "Times the built-in ces", "Aim", "Construction, ms"],
  );
  const prepare = (name) => {
    const cases = times(5, (seed) => generate(name, 100, seed));
    const calls = cases.map(({ build, bundles }) => {
      const economy = build();
      return solve(economy, rebalance(economy, bundles)).call;
    });
    return {
      run: () => calls.map((call) => call()),
      build: () => cases.map(({ build }) => build()),
    };
  };
  const builtIn = prepare("builtIn");
  const aims = [2, 4, 4, 4, 4, 20, 20, 20];
  for (const [k, name] of Object.keys(forms(seeded(0)))
    .slice(1)
    .entries()) {
    const { run, build } = prepare(name);
    const [family, ours, construction] = timesOf(builtIn.run, run, build);
    row(name, figure(ours / 5), figure(ours / family), aims[k], figure(construction / 5));
  }
}

function scale() {
  const row = table(
    `Stone-Geary consumers of ${GOODS} goods`,
    ...["Consumers", "Construction, ms", "smallestEpsilon, ms", "Both, µs each", "Bytes each"],
  );
  const heap = () => {
    globalThis.gc?.();
    return process.memoryUsage().heapUsed;
  };
  for (const count of [1000, 10_000, 100_000]) {
    const { build, bundles } = generate("Stone-Geary", count, 1);
    const [before, start] = [heap(), performance.now()];
    const economy = build();
    const construction = performance.now() - start;
    const bytes = (heap() - before) / count;
    const { call } = solve(economy, rebalance(economy, bundles));
    const restart = performance.now();
    call();
    const search = performance.now() - restart;
    row(
      ...[count, construction, search, (1000 * (construction + search)) / count, bytes].map(figure),
    );
  }
}

console.log(hardware);
speed();
scale();
