import type { Market } from "../../economy/market.js";
import { contourThrough } from "../../expenditure/contour-through.js";
import { BadOracle } from "../../expenditure/oracle/oracle.js";
import type { Deadline } from "../../input/deadline.js";
import { InputError } from "../../input/error.js";
import { showPoint } from "../../input/text.js";
import { definitionOf } from "../../utilities/definition.js";
import { between, type Point } from "../drawing/geometry.js";
import { Side } from "./side.js";

/** Levels are compared at this many points along each side of the box, and on as many curves. */
const SAMPLES = 12;
/** A fault has to survive this much more of both goods, as a share of the box, and so to show. */
const LEEWAY = 1e-3;
/** And it has to pass this share of the levels themselves, which an oracle's noise does not. */
const LEVEL_DOUBT = 1e-9;

/**
 * Refuses a utility that is not monotone and quasi-concave. Every curve in the box relies on both,
 * and most are traced from values alone, which would never reach the checks in a consumer's search.
 *
 * A picture is of preferences alone, so an oracle such as x·y is drawn rightly even if it was left
 * with the default shape, which is concave. In the market that is returned it is quasi-concave.
 */
export function withCheckedShapes(market: Market, deadline: Deadline): Market {
  const consumers = market.consumers.map(({ name, utility, endowment }) => ({
    name,
    utility,
    endowment,
  }));
  const checked = { ...market, consumers };
  for (const [i, { utility }] of market.consumers.entries()) {
    try {
      checkShape(new Side(checked, i, deadline));
    } catch (error) {
      if (!(error instanceof InputError) || utility.cheapest || definitionOf(utility)) throw error;
      const [value, gradient] = [utility.value.bind(utility), utility.gradient?.bind(utility)];
      consumers[i].utility = {
        goods: 2,
        shape: "quasi-concave",
        value,
        ...(gradient && { gradient }),
      };
      checkShape(new Side(checked, i, deadline));
    }
  }
  return checked;
}

function checkShape(side: Side): void {
  const { market, consumer, work } = side;
  const { utility, endowment } = market.consumers[consumer];
  if (definitionOf(utility) && utility.shapeProved !== false) return;

  // The same probes as in any other function come first, so that the message is the same too.
  const prices = market.supply.map((total) => 1 / total);
  const owned = side.bundleAt(side.pointOf(endowment));
  contourThrough(market, consumer, side.bundleAt([0.5, 0.5]), work, true).expenditure(prices);
  if (side.subsistsOn(owned)) contourThrough(market, consumer, owned, work).expenditure(prices);

  const shares = Array.from({ length: SAMPLES }, (_, k) => (k + 0.5) / SAMPLES);
  const place = (point: Point) =>
    showPoint(side.bundleAt(point).map((x) => Number(x.toPrecision(4))));
  const isWorse = (point: Point, than: Point) => {
    const level = side.levelAt(than);
    return side.levelAt(point) < level - LEVEL_DOUBT * Math.abs(level);
  };
  for (const point of shares.flatMap((x) => shares.map((y): Point => [x, y]))) {
    const half = 0.5 / SAMPLES;
    const more = [side.plus(point, half, 0), side.plus(point, 0, half)].find((each) =>
      isWorse(each, point),
    );
    if (!more) continue;
    const problem = `is not monotone: it is lower at ${place(more)} than at ${place(point)}.`;
    throw new BadOracle(market, consumer, `${problem} More of a good must never be worse.`);
  }
  for (const share of shares) {
    const level = side.levelAt(side.withShare(share));
    const [from, to] = side.span(level);
    const curve = shares.map((along) => side.curveAt(from + along * (to - from), level));
    for (const [a, b] of curve.flatMap((a, k) => curve.slice(k + 1).map((b) => [a, b]))) {
      const mixture = side.plus(between(a, b, 0.5), LEEWAY, LEEWAY);
      if (!(isWorse(mixture, a) && isWorse(mixture, b))) continue;
      const problem = `is not quasi-concave: it is higher at both ${place(a)} and ${place(b)} than halfway between them.`;
      throw new BadOracle(market, consumer, `${problem} Preferences must be convex.`);
    }
  }
}
