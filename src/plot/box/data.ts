import type { Allocation, AnyEconomy } from "../../economy/economy.js";
import { type Market, readMarket } from "../../economy/market.js";
import { readNumeraire, readPrices } from "../../economy/numeraire.js";
import { type CheckOptions, Instance } from "../../expenditure/instance.js";
import { Deadline, type TimeLimits } from "../../input/deadline.js";
import { InputError } from "../../input/error.js";
import { readCount, readFlag, readNumber, readObject } from "../../input/read.js";
import { REASONS } from "../../input/settings.js";
import type { Vector } from "../../numeric/vector.js";
import { BoxGeometry } from "./geometry.js";
import type { BoxData } from "./types.js";

/** The layers that are switched on or off, with their defaults. */
export const LAYERS = {
  endowment: true,
  indifferenceCurves: true,
  lens: true,
  contractCurve: true,
  core: true,
  budgetLine: true,
  equilibria: true,
  offerCurves: false,
};
export const BOX_OPTIONS = [
  "allocation",
  "prices",
  "kappa",
  "epsilon",
  "numeraire",
  "freeDisposal",
  ...Object.keys(LAYERS),
  "timeLimitMs",
  "signal",
];

/** What is left over is drawn if it is more than this share of a good, and so more than rounding. */
const VISIBLE = 1e-6;

type Switches = { [Layer in keyof typeof LAYERS]?: boolean | undefined };

/** Each layer that is a boolean is drawn unless it is `false`, except `offerCurves`. */
export interface BoxOptions extends Switches, CheckOptions, TimeLimits {
  /** An allocation to mark. */
  allocation?: Allocation | undefined;
  /** The prices of the budget line. By default, those that certify the allocation's smallest ε. */
  prices?: Vector | undefined;
  /** Draws the κ-core of a large replica. */
  kappa?: number | undefined;
  /** Draws the region of ε-Walrasian allocations. */
  epsilon?: number | undefined;
}

export function fitsBox({ consumers, goods }: Market): boolean {
  return consumers.length === 2 && goods === 2;
}

/**
 * The geometry of the Edgeworth box of two consumers and two goods, to about a 2000th of its side.
 * If a limit stops the work, the layers that are done are returned, and `unfinished` lists the rest.
 */
export function edgeworthBoxData(economy: AnyEconomy, options: BoxOptions = {}): BoxData {
  const {
    allocation,
    kappa,
    epsilon,
    freeDisposal = false,
  } = readObject(options, "options", BOX_OPTIONS);
  const deadline = new Deadline(options);
  const market = readMarket(economy);
  const { consumers, supply, goods, budgets } = market;
  if (!fitsBox(market)) {
    const problem = `An Edgeworth box needs 2 consumers and 2 goods, and this economy has ${consumers.length} and ${goods}.`;
    throw new InputError(
      "unsupported",
      "consumers",
      `${problem} Use savingsChart, which takes any size.`,
    );
  }
  const on = { ...LAYERS };
  for (const layer of Object.keys(on) as (keyof typeof on)[])
    on[layer] = readFlag(options[layer] ?? on[layer], `options.${layer}`);
  const numeraire = readNumeraire(market, options.numeraire);
  readFlag(freeDisposal, "options.freeDisposal");
  const instance =
    allocation === undefined
      ? undefined
      : new Instance(economy, allocation, { numeraire, freeDisposal }, deadline);
  if (kappa !== undefined) readCount(kappa, "options.kappa");
  if (epsilon !== undefined) readNumber(epsilon, "options.epsilon", "positive");
  const prices =
    options.prices === undefined
      ? undefined
      : readPrices(options.prices, numeraire, "options.prices");

  const data: BoxData = {
    goods: supply.map((_, j) => market.goodNames?.[j] ?? `good ${j}`),
    consumers: consumers.map(({ name }, i) => name ?? `consumer ${i}`),
    size: [supply[0], supply[1]],
  };
  if (budgets) data.budgets = budgets;
  if (on.endowment) data.endowment = [consumers[0].endowment[0], consumers[0].endowment[1]];
  if (allocation) data.allocation = [allocation[0][0], allocation[0][1]];
  if (instance?.leftover?.some((amount, j) => amount > VISIBLE * supply[j]))
    data.leftover = [instance.leftover[0], instance.leftover[1]];

  const geometry = new BoxGeometry(market, numeraire, deadline);
  const isChecked = deadline.attempt(() => geometry.checkShapes(instance));
  const unfinished: string[] = [];
  const add = <Layer extends keyof BoxData>(layer: Layer, compute: () => BoxData[Layer]) => {
    const value = isChecked && !deadline.reached() ? deadline.attempt(compute) : undefined;
    if (value === undefined) unfinished.push(layer);
    else data[layer] = value;
  };
  // The quick layers come first, so that a time limit leaves as many as it can.
  if (on.indifferenceCurves)
    add("indifferenceCurves", () => geometry.indifferenceCurves(allocation));
  if (on.lens) add("lens", () => geometry.lens());
  if (on.contractCurve) add("contractCurve", () => geometry.contractCurve());
  if (on.core) add("core", () => geometry.core());
  if (on.budgetLine && prices) add("budgetLine", () => geometry.budgetLine(prices));
  else if (on.budgetLine && instance) add("budgetLine", () => geometry.supportingLine(instance));
  // With nothing else to look at, the picture shows what makes each equilibrium one.
  if (on.equilibria) add("equilibria", () => geometry.equilibria(allocation || prices ? {} : on));
  if (on.offerCurves) add("offerCurves", () => geometry.offerCurves());
  if (kappa) add("kappaCore", () => geometry.kappaCore(kappa));
  if (epsilon) add("walrasianRegion", () => geometry.walrasianRegion(epsilon));

  const stop = deadline.reached();
  if (stop && unfinished.length > 0)
    data.unfinished = { layers: unfinished, reason: REASONS[stop] };
  return data;
}
