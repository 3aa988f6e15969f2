import { ROUNDING_GAP, readBundles } from "../economy/allocation.js";
import { type Market, readMarket } from "../economy/market.js";
import { readNumeraire } from "../economy/numeraire.js";
import { rebalance } from "../economy/rebalance.js";
import { thrownAwayIn } from "../economy/thrown-away.js";
import { readFloat } from "../input/numeral.js";
import type { Context } from "./command.js";
import type { Flags } from "./flags.js";
import { keysOf, lines, type Named, type Names, namesOf, percent, plural } from "./format.js";
import { thrownAwayInWords } from "./report/thrown-away.js";
import { readEconomy } from "./source.js";

/** What a report has to know of a file and its flags, in either kind of arithmetic. */
export interface Setting {
  economy: Named;
  names: Names;
  /** Whether the consumers have budgets in place of endowments. */
  isFisher: boolean;
  /** As typed. */
  numeraire: string | string[] | undefined;
  /** What a consumer has to spend. It is their budget only while it is counted in money. */
  wealth: "income" | "budget";
  /** "the allocation", or "the rebalanced allocation". */
  subject: string;
  /** What has to be said beside any answer, if anything. */
  caveats: string;
}

export type Loaded = ReturnType<typeof load>;

/** The file's economy, with its allocation rebalanced if that was asked for. */
export function load(context: Context, { judgesAllocation = true } = {}) {
  const { flags } = context;
  const { economy, allocation: given } = readEconomy(context);
  const market = readMarket(economy);
  const { supply } = market;
  const setting = settingOf(economy, market.money !== undefined, flags);
  const disposal = flags.has("free-disposal") ? { freeDisposal: true } : {};
  const rebalanced =
    given && flags.has("rebalance") ? rebalance(economy, given, disposal) : undefined;
  const factors =
    given && rebalanced && ratios(readBundles(market, rebalanced), readBundles(market, given));
  const numeraire = Array.isArray(setting.numeraire)
    ? setting.numeraire.map((entry, j) => readFloat(entry, `--numeraire[${j}]`))
    : setting.numeraire;
  const bundle = readNumeraire(market, numeraire);
  const allocation = rebalanced ?? given;
  return {
    ...setting,
    caveats: lines(
      factors && reportRebalancing(context, setting.names, factors),
      market.shapeAssumed && assumedShape(market, setting.names),
      judgesAllocation &&
        allocation &&
        thrownAwayInWords(setting.names, thrownAwayIn(market, allocation)),
    ),
    economy,
    allocation,
    market,
    supply,
    /** For the library's functions. */
    options: { numeraire, ...disposal },
    /** What `--json` adds to a result. */
    about: { ...aboutFile(economy, bundle, flags), shapeAssumed: market.shapeAssumed },
  };
}

export function settingOf(economy: Named, isFisher: boolean, flags: Flags): Setting {
  return {
    economy,
    names: namesOf(economy),
    isFisher,
    numeraire: flags.numeraire(economy.goods),
    wealth: isFisher && !flags.has("numeraire") ? "budget" : "income",
    subject: flags.has("rebalance") ? "the rebalanced allocation" : "the allocation",
    caveats: "",
  };
}

/** What a saved result needs in order to be read and checked. */
export function aboutFile<N>(economy: Named, numeraire: N[], flags: Flags) {
  const names = keysOf(economy);
  return {
    names: {
      consumers: economy.consumers.map((_, i) => names.consumer(i)),
      goods: numeraire.map((_, j) => names.good(j)),
    },
    numeraire,
    rebalanced: flags.has("rebalance"),
    freeDisposal: flags.has("free-disposal"),
  };
}

/** Notes how far the goods were scaled, and returns a caveat if that was more than rounding. */
export function reportRebalancing({ note }: Context, names: Names, factors: number[]): string {
  const gaps = factors.map((factor) => Math.abs(1 / factor - 1));
  const widest = gaps.indexOf(Math.max(...gaps));
  const change = percent(Math.max(...factors.map((factor) => Math.abs(factor - 1))));
  note(`Rebalanced: no amount changed by more than ${change}.`);
  if (gaps[widest] <= ROUNDING_GAP) return "";
  const wide = factors.filter((_, j) => gaps[j] > ROUNDING_GAP);
  const goods = wide.length > 1 ? `${plural(wide.length, "good")}, most of all ` : "";
  const disposal = wide.every((factor) => factor > 1)
    ? " If goods are left over, use --free-disposal instead."
    : "";
  note(
    `That is more than rounding. Check the amounts of ${goods}${names.good(widest)} for a typo.${disposal}`,
  );
  return `This is not a verdict on the file's own allocation, which rebalancing changed by up to ${change}.`;
}

function ratios(after: number[], before: number[]): number[] {
  return before.map((total, j) => (total ? after[j] / total : 1));
}

function assumedShape({ consumers }: Market, names: Names): string {
  const assumed = consumers.flatMap(({ utility }, i) => (utility.shapeProved === false ? [i] : []));
  const others = assumed.length > 1 ? ` and ${plural(assumed.length - 1, "other")}` : "";
  return lines(
    `This assumes that the preferences of ${names.consumer(assumed[0])}${others} are convex, and that more is never worse.`,
    "The formula does not prove it, but no bundles that were tried contradict it.",
  );
}
