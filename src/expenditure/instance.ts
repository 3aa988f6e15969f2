import { type DisposalOptions, readLeftover } from "../economy/allocation.js";
import type { Allocation, AnyEconomy, Numeraire } from "../economy/economy.js";
import { consumerLabel, type Market, readMarket } from "../economy/market.js";
import { readNumeraire } from "../economy/numeraire.js";
import { Deadline } from "../input/deadline.js";
import { InputError } from "../input/error.js";
import { readFlag, readObject } from "../input/read.js";
import { SETTINGS } from "../input/settings.js";
import { showPoint } from "../input/text.js";
import { type BuiltIn, SUBSISTENCE } from "../utilities/utility.js";
import { ClosedContour } from "./closed-contour.js";
import type { Contour } from "./contour.js";
import { contourThrough } from "./contour-through.js";
import { newOracleStats, type OracleStats, type Work } from "./oracle/oracle.js";

export interface CheckOptions extends DisposalOptions {
  /**
   * The bundle worth 1: `"total"`, a good's name, or an amount of each good. The default is one of
   * each good, or money in a Fisher market.
   */
  numeraire?: Numeraire | undefined;
}

/** The checkers take these too, so that one options object serves a search and its check. */
const OPTIONS = ["epsilon", "numeraire", "freeDisposal", ...SETTINGS];

/** What is known of a consumer with a closed form. */
const UNKNOWN = 0;
const WANTING = 1;
const SATIATED = 2;

/** A validated economy and allocation, with each consumer's contour through their bundle. */
export class Instance implements Work {
  readonly market: Market;
  readonly allocation: Allocation;
  readonly numeraire: number[];
  /** Whether the numeraire is a Fisher market's money, in which prices have a scale of their own. */
  readonly inMoney: boolean;
  /** What the allocation leaves over under free disposal, if anything. */
  readonly leftover: number[] | undefined;
  readonly stats: OracleStats;
  readonly deadline: Deadline;
  /** A closed form's contour is just its level, and is cheaper to make again than to keep. */
  private readonly levels: Float64Array;
  private readonly states: Uint8Array;
  private readonly kept = new Map<number, Contour>();

  /** Whoever gives a `deadline` has to use the contours inside its `attempt`. */
  constructor(
    economy: AnyEconomy,
    allocation: Allocation,
    options: CheckOptions = {},
    deadline = new Deadline(),
  ) {
    const { numeraire, freeDisposal = false } = readObject(options, "options", OPTIONS);
    const market = readMarket(economy);
    this.market = market;
    this.leftover = readLeftover(
      market,
      allocation,
      readFlag(freeDisposal, "options.freeDisposal"),
    );
    this.allocation = allocation;
    this.numeraire = readNumeraire(market, numeraire);
    this.inMoney = market.money !== undefined && numeraire === undefined;
    this.stats = newOracleStats(market);
    this.deadline = deadline;
    this.levels = new Float64Array(allocation.length);
    this.states = new Uint8Array(allocation.length);
    checkSubsistence(market, allocation);
  }

  contour(consumer: number): Contour {
    const { market, levels, states, kept } = this;
    if (states[consumer] !== UNKNOWN) {
      const satiated = states[consumer] === SATIATED;
      return new ClosedContour(market, consumer, this, levels[consumer], satiated);
    }
    const contour =
      kept.get(consumer) ?? contourThrough(market, consumer, this.allocation[consumer], this);
    if (
      contour instanceof ClosedContour &&
      contour.utility === market.consumers[consumer].utility
    ) {
      levels[consumer] = contour.level;
      states[consumer] = contour.satiated ? SATIATED : WANTING;
    } else kept.set(consumer, contour);
    return contour;
  }

  /** Drops what a search has learnt about the oracles, so that a check starts from nothing. */
  forgetSearch(): void {
    this.kept.clear();
  }
}

function checkSubsistence(market: Market, allocation: Allocation): void {
  for (let i = 0; i < allocation.length; i++) {
    const why = (market.consumers[i].utility as BuiltIn)[SUBSISTENCE]?.(allocation[i]);
    if (why === undefined) continue;
    const problem = `gives ${consumerLabel(market, i)} ${showPoint(allocation[i])}, which is less than subsistence.`;
    throw new InputError("out-of-range", `allocation[${i}]`, `${problem} ${why}`);
  }
}
