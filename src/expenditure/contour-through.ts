import type { Market } from "../economy/market.js";
import type { Vector } from "../numeric/vector.js";
import { ClosedContour } from "./closed-contour.js";
import type { Contour } from "./contour.js";
import { Oracle, type Work } from "./oracle/oracle.js";
import { OracleContour } from "./oracle/oracle-contour.js";

/** `lenient` is for a bundle that the library chose, where a utility's flatness is no fault. */
export function contourThrough(
  market: Market,
  consumer: number,
  bundle: Vector,
  work: Work,
  lenient = false,
): Contour {
  return market.consumers[consumer].utility.cheapest
    ? ClosedContour.through(market, consumer, bundle, work, lenient)
    : new OracleContour(new Oracle(market, consumer, work), bundle, lenient);
}
