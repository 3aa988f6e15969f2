import { readAllocation } from "../economy/allocation.js";
import type { Allocation, Economy, Numeraire } from "../economy/economy.js";
import { readMarket } from "../economy/market.js";
import { readNumeraire, readPrices } from "../economy/numeraire.js";
import { InputError } from "../input/error.js";
import { readCount, readFlag, readNumber, readObject } from "../input/read.js";
import { dot, type Vector } from "../numeric/vector.js";
import { smallestEpsilon } from "../tester/search.js";
import { withoutTraces } from "../tester/traces.js";
import { Contract, lensAt } from "./contract.js";
import { walrasianRegion } from "./region.js";
import { Side } from "./side.js";
import type { Band, Point } from "./trace.js";

export const LAYERS = [
  "endowment",
  "indifferenceCurves",
  "lens",
  "contractCurve",
  "core",
  "budgetLine",
] as const;
export const BOX_OPTIONS = ["allocation", "prices", "kappa", "epsilon", "numeraire", ...LAYERS];

/** Each layer that is a boolean is drawn unless it is `false`. */
export interface BoxOptions extends Partial<Record<(typeof LAYERS)[number], boolean>> {
  /** An allocation to mark. */
  allocation?: Allocation;
  /** The prices of the budget line. By default, those that certify the allocation's smallest ε. */
  prices?: Vector;
  /** Draws the κ-core of a large replica. */
  kappa?: number;
  /** Draws the region of ε-Walrasian allocations. */
  epsilon?: number;
  numeraire?: Numeraire;
}

/**
 * Everything in a picture. Points are the first consumer's bundle; a layer that is off is absent.
 */
export interface BoxData {
  goods: string[];
  consumers: string[];
  /** The total of each good. */
  size: Point;
  endowment?: Point;
  allocation?: Point;
  indifferenceCurves?: { consumer: number; through: "endowment" | "allocation"; points: Point[] }[];
  /** What both like at least as much as the endowment. */
  lens?: Band;
  /** The Pareto-efficient allocations. */
  contractCurve?: Band;
  /** The part of the contract curve that is in the lens. */
  core?: Band;
  kappaCore?: { kappa: number; bands: Band[] };
  /** The line through the endowment, as far as it is in the box. */
  budgetLine?: { prices: number[]; points: Point[] };
  /** Each polygon is an outer ring and then its holes. */
  walrasianRegion?: { epsilon: number; polygons: Point[][][] };
}

/**
 * The geometry of the Edgeworth box of two consumers and two goods, to about a 2000th of its side.
 */
export function edgeworthBoxData(economy: Economy, options: BoxOptions = {}): BoxData {
  const { allocation, kappa, epsilon } = readObject(options, "options", BOX_OPTIONS);
  const market = readMarket(economy);
  const { consumers, supply, goods } = market;
  if (consumers.length !== 2 || goods !== 2) {
    const problem = `An Edgeworth box needs 2 consumers and 2 goods, and this economy has ${consumers.length} and ${goods}.`;
    throw new InputError(
      "unsupported",
      "consumers",
      `${problem} Everything but the picture takes any size.`,
    );
  }
  const on = (layer: (typeof LAYERS)[number]) =>
    readFlag(options[layer] ?? true, `options.${layer}`);
  const numeraire = readNumeraire(market, options.numeraire);
  if (allocation !== undefined) readAllocation(market, allocation);
  if (kappa !== undefined) readCount(kappa, "options.kappa");
  if (epsilon !== undefined) readNumber(epsilon, "options.epsilon", "positive");

  const inShares = (bundle: Vector): Point => [
    Math.min(1, bundle[0] / supply[0]),
    Math.min(1, bundle[1] / supply[1]),
  ];
  const inAmounts = (points: Point[]) =>
    points.map(([x, y]): Point => [x * supply[0], y * supply[1]]);
  const inGoods = ({ left, right }: Band) => ({ left: inAmounts(left), right: inAmounts(right) });
  const sides = [new Side(market, 0), new Side(market, 1)];
  const contract = new Contract(sides);
  const { endowment } = consumers[0];
  const start = inShares(endowment);

  const data: BoxData = {
    goods: supply.map((_, j) => market.goodNames?.[j] ?? `good ${j}`),
    consumers: consumers.map(({ name }, i) => name ?? `consumer ${i}`),
    size: [supply[0], supply[1]],
  };
  if (on("endowment")) data.endowment = [endowment[0], endowment[1]];
  if (allocation) data.allocation = [allocation[0][0], allocation[0][1]];
  if (on("indifferenceCurves")) {
    const marks = [
      ["endowment", start] as const,
      ...(allocation ? [["allocation", inShares(allocation[0])] as const] : []),
    ];
    data.indifferenceCurves = marks.flatMap(([through, point]) =>
      sides.map((side, consumer) => ({
        consumer,
        through,
        points: inAmounts(side.indifferenceCurve(point)),
      })),
    );
  }
  if (on("lens")) data.lens = inGoods(lensAt(sides, start));
  if (on("contractCurve")) data.contractCurve = inGoods(contract.between(0, 1));
  if (on("core") || kappa) {
    const range = contract.range(start);
    if (on("core")) data.core = inGoods(contract.between(...range));
    if (kappa)
      data.kappaCore = { kappa, bands: contract.unblocked(economy, range, kappa).map(inGoods) };
  }
  if (epsilon) {
    const polygons = walrasianRegion(market, sides, numeraire, epsilon);
    data.walrasianRegion = { epsilon, polygons: polygons.map((rings) => rings.map(inAmounts)) };
  }
  const prices =
    options.prices === undefined
      ? undefined
      : readPrices(options.prices, numeraire, "options.prices");
  const certifying =
    on("budgetLine") &&
    (prices ?? (allocation && smallestEpsilon(economy, allocation, { numeraire }).prices));
  if (certifying) {
    const shown = withoutTraces(certifying, supply);
    const weights = shown.map((price, j) => (price * supply[j]) / dot(shown, supply));
    data.budgetLine = { prices: certifying, points: inAmounts(lineThrough(start, weights)) };
  }
  return data;
}

/** The ends, in the unit box, of the line through a point with the given non-negative normal. */
function lineThrough([x, y]: Point, [dy, dx]: number[]): Point[] {
  const until = (roomX: number, roomY: number) =>
    Math.min(dx ? roomX / dx : Infinity, dy ? roomY / dy : Infinity);
  return [-until(x, 1 - y), until(1 - x, y)].map((t): Point => [x + t * dx, y - t * dy]);
}
