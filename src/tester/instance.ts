import { type Contour, contourThrough } from "../economy/contour.js";
import type { Allocation, Economy } from "../economy/economy.js";
import { type Market, readAllocation, readMarket, readNumeraire } from "../economy/market.js";
import { newOracleStats, type OracleStats } from "../economy/oracle.js";
import { readObject } from "../input/read.js";
import type { CheckOptions } from "./types.js";

/** The checkers take these too, so that one options object serves a search and its check. */
const OPTIONS = ["epsilon", "numeraire", "tolerance", "maxIterations", "timeLimitMs", "onProgress"];

/** A validated economy and allocation, with each consumer's contour through their bundle. */
export class Instance {
  readonly market: Market;
  /** Packed like the endowments. */
  readonly allocation: Float64Array;
  readonly numeraire: number[];
  readonly stats: OracleStats = newOracleStats();
  private readonly contours: (Contour | undefined)[];
  private readonly bundle: Float64Array;

  constructor(economy: Economy, allocation: Allocation, options: CheckOptions = {}) {
    readObject(options, "options", OPTIONS);
    this.market = readMarket(economy);
    this.allocation = readAllocation(this.market, allocation);
    this.numeraire = readNumeraire(this.market, options.numeraire);
    this.contours = new Array(this.market.consumers.length);
    this.bundle = new Float64Array(this.market.goods);
  }

  contour(consumer: number): Contour {
    let contour = this.contours[consumer];
    if (!contour) {
      const { allocation, bundle } = this;
      for (let j = 0; j < bundle.length; j++) bundle[j] = allocation[consumer * bundle.length + j];
      contour = contourThrough(this.market, consumer, bundle, this.stats);
      this.contours[consumer] = contour;
    }
    return contour;
  }

  hasOracles(): boolean {
    return this.market.consumers.some(({ utility }) => !utility.cheapest);
  }

  /** Drops what a search has learnt about the oracles, so that a check starts from nothing. */
  forgetSearch(): void {
    this.market.consumers.forEach(({ utility }, i) => {
      if (!utility.cheapest) this.contours[i] = undefined;
    });
  }
}
