import type { Allocation, Economy } from "../economy/economy.js";
import { type Market, readAllocation, readMarket, readNumeraire } from "../economy/market.js";
import { readObject } from "../input/read.js";
import { SETTINGS } from "../input/settings.js";
import type { CheckOptions } from "../tester/types.js";
import { ClosedContour } from "./closed-contour.js";
import { type Contour, contourThrough } from "./contour.js";
import { newOracleStats, type OracleStats } from "./oracle/oracle.js";

/** The checkers take these too, so that one options object serves a search and its check. */
const OPTIONS = ["epsilon", "numeraire", ...SETTINGS];

/** What is known of a consumer with a closed form. */
const UNKNOWN = 0;
const WANTING = 1;
const SATIATED = 2;

/** A validated economy and allocation, with each consumer's contour through their bundle. */
export class Instance {
  readonly market: Market;
  readonly allocation: Allocation;
  readonly numeraire: number[];
  readonly stats: OracleStats = newOracleStats();
  /** A closed form's contour is just its level, and is cheaper to make again than to keep. */
  private readonly levels: Float64Array;
  private readonly states: Uint8Array;
  private readonly oracles = new Map<number, Contour>();

  constructor(economy: Economy, allocation: Allocation, options: CheckOptions = {}) {
    readObject(options, "options", OPTIONS);
    this.market = readMarket(economy);
    this.allocation = readAllocation(this.market, allocation);
    this.numeraire = readNumeraire(this.market, options.numeraire);
    this.levels = new Float64Array(allocation.length);
    this.states = new Uint8Array(allocation.length);
  }

  contour(consumer: number): Contour {
    const { market, levels, states, oracles } = this;
    if (states[consumer] !== UNKNOWN) {
      return new ClosedContour(market, consumer, levels[consumer], states[consumer] === SATIATED);
    }
    const contour =
      oracles.get(consumer) ??
      contourThrough(market, consumer, this.allocation[consumer], this.stats);
    if (contour instanceof ClosedContour) {
      levels[consumer] = contour.level;
      states[consumer] = contour.satiated ? SATIATED : WANTING;
    } else oracles.set(consumer, contour);
    return contour;
  }

  /** Drops what a search has learnt about the oracles, so that a check starts from nothing. */
  forgetSearch(): void {
    this.oracles.clear();
  }
}
