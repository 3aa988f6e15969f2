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
import { Unresolved } from "./side.js";
import { type BoxData, UNNAMED } from "./types.js";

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

const UNRESOLVED =
  "Some marginal utilities in this box are too small for floating point. Use smaller amounts, or less curvature.";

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
  const deadline = new Deadline(readObject(options, "options", BOX_OPTIONS));
  const { market, numeraire, on, instance, prices } = readBox(economy, options, deadline);
  const { allocation, kappa, epsilon } = options;
  const { consumers, supply, budgets } = market;
  const data: BoxData = {
    goods: market.goodNames ? [...market.goodNames] : [...UNNAMED.goods],
    consumers: consumers.map(({ name }, i) => name ?? UNNAMED.consumers[i]),
    size: [supply[0], supply[1]],
  };
  if (budgets) data.budgets = budgets;
  if (on.endowment) data.endowment = [consumers[0].endowment[0], consumers[0].endowment[1]];
  if (allocation) data.allocation = [allocation[0][0], allocation[0][1]];
  if (instance?.leftover?.some((amount, j) => amount > VISIBLE * supply[j]))
    data.leftover = [instance.leftover[0], instance.leftover[1]];

  const attempt = <T>(work: () => T) => {
    try {
      return deadline.reached() ? undefined : deadline.attempt(work);
    } catch (error) {
      if (error instanceof Unresolved) return undefined;
      throw error;
    }
  };
  const geometry = attempt(() => new BoxGeometry(market, numeraire, deadline));
  const unfinished: string[] = [];
  const add = <Layer extends keyof BoxData>(
    layer: Layer,
    compute: (box: BoxGeometry) => BoxData[Layer],
  ) => {
    const value = geometry && attempt(() => compute(geometry));
    if (value === undefined) unfinished.push(layer);
    else data[layer] = value;
  };
  // The quick layers come first, so that a time limit leaves as many as it can.
  if (on.indifferenceCurves) add("indifferenceCurves", (box) => box.indifferenceCurves(allocation));
  if (on.lens) add("lens", (box) => box.lens());
  if (on.contractCurve) add("contractCurve", (box) => box.contractCurve());
  if (on.core) add("core", (box) => box.core());
  if (on.budgetLine && prices) add("budgetLine", (box) => box.budgetLine(prices));
  else if (on.budgetLine && instance) add("budgetLine", (box) => box.supportingLine(instance));
  // An equilibrium's own line and curves would only crowd those of an allocation.
  if (on.equilibria) add("equilibria", (box) => box.equilibria(allocation || prices ? {} : on));
  if (on.offerCurves) add("offerCurves", (box) => box.offerCurves());
  if (kappa) add("kappaCore", (box) => box.kappaCore(kappa));
  if (epsilon) add("walrasianRegion", (box) => box.walrasianRegion(epsilon));

  const stop = deadline.reached();
  if (unfinished.length > 0)
    data.unfinished = { layers: unfinished, reason: stop ? REASONS[stop] : UNRESOLVED };
  return data;
}

/** Validates the economy and every option. */
function readBox(economy: AnyEconomy, options: BoxOptions, deadline: Deadline) {
  const { allocation, prices, kappa, epsilon, freeDisposal = false } = options;
  const market = readMarket(economy);
  if (!fitsBox(market)) {
    const problem = `An Edgeworth box needs 2 consumers and 2 goods, and this economy has ${market.consumers.length} and ${market.goods}.`;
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
  if (kappa !== undefined) readCount(kappa, "options.kappa");
  if (epsilon !== undefined) readNumber(epsilon, "options.epsilon", "positive");
  if (typeof allocation?.[0] === "number") {
    const remedy = "Give a bundle for each consumer, as in [[3, 5], [7, 5]].";
    throw new InputError("wrong-type", "allocation[0]", `is ${allocation[0]}. ${remedy}`);
  }
  return {
    market,
    numeraire,
    on,
    instance:
      allocation === undefined
        ? undefined
        : new Instance(economy, allocation, { numeraire, freeDisposal }, deadline),
    prices: prices === undefined ? undefined : readPrices(prices, numeraire, "options.prices"),
  };
}
