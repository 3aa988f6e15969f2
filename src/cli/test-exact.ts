import { Fraction } from "../exact/fraction.js";
import {
  type AnyExactEconomy,
  checkPricesExact,
  type ExactResult,
  parseEconomyExact,
  rebalanceExact,
  testAllocationExact,
} from "../exact/index.js";
import { readInstance } from "../exact/instance.js";
import { printable } from "../input/text.js";
import { certifyIfAsked } from "./certificate-flag.js";
import type { Context, Outcome } from "./command.js";
import { figure, lines, paragraphs, plural } from "./format.js";
import { aboutFile, reportRebalancing, settingOf } from "./load.js";
import { type Accounts, accountsInWords } from "./report/accounts.js";
import { priceTable } from "./report/prices.js";
import { tradeInWords, witnessInWords } from "./report/trades.js";
import { EXIT_FOR, verdictInWords } from "./report/verdict.js";
import { needed, readAsWritten } from "./source.js";

type Exact = ReturnType<typeof loadExactly>;

const written = (value: Fraction) => value.toFraction();

/** `edgeworth test --exact`. */
export function testExactly(context: Context): Outcome {
  const { flags, progress } = context;
  flags.refuse(["tolerance", "max-iterations"], "has no meaning with --exact. Leave it out.");
  flags.refuse(["csv"], "would round the fractions of --exact. Use --json, or leave one out.");
  const epsilon = flags.required("epsilon");
  const document = loadExactly(context);
  const result = testAllocationExact(document.economy, document.allocation, {
    ...document.options,
    epsilon,
    timeLimitMs: flags.limits().timeLimitMs,
    onProgress: ({ pivots }) => progress(() => plural(pivots, "exact pivot")),
  });
  if (result.verdict !== "undecided")
    certifyIfAsked(context, document, { command: "test-exact", epsilon, result });
  else if (flags.has("certificate"))
    context.note("No certificate was written. There is no verdict.");

  const text = () => {
    if (result.verdict === "undecided") return verdictInWords(document, result, printable(epsilon));
    const { smallestEpsilon: least } = result;
    const about = least.d > 1n && Number(least) ? `, about ${figure(Number(least))}` : "";
    const smallest = `The smallest ε is exactly ${written(least)}${about}.`;
    return paragraphs(
      verdictInWords(document, result, printable(epsilon), smallest),
      proofInWords(document, result),
    );
  };
  return { exit: EXIT_FOR[result.verdict], result: { ...result, ...document.about }, text };
}

function loadExactly(context: Context) {
  const { flags } = context;
  const parsed = parseEconomyExact<AnyExactEconomy>(readAsWritten(context));
  const { economy } = parsed;
  const given = needed(parsed.allocation, context);
  const setting = settingOf(economy, "supply" in economy, flags);
  const disposal = { freeDisposal: flags.has("free-disposal") };
  const allocation = flags.has("rebalance") ? rebalanceExact(economy, given, disposal) : given;
  const options = { numeraire: setting.numeraire, ...disposal };
  const { agents, numeraire } = readInstance(economy, allocation, options);
  const factors = () =>
    numeraire.map((_, j) => {
      const i = given.findIndex((bundle) => bundle[j].n > 0n);
      return i < 0 ? 1 : Number(allocation[i][j].div(given[i][j]));
    });
  return {
    ...setting,
    caveats: flags.has("rebalance") ? reportRebalancing(context, setting.names, factors()) : "",
    economy,
    allocation,
    endowments: agents.map(({ endowment }) => endowment),
    options,
    about: aboutFile(economy, numeraire.map(written), flags),
  };
}

function proofInWords(document: Exact, result: ExactResult): string {
  const { names, endowments, isFisher } = document;
  if (result.verdict === "walrasian") {
    return paragraphs(
      priceTable(document, result.prices.map(written)),
      accountsInWords(document, accountsAt(document, result.prices)),
    );
  }
  if (result.quasiEquilibrium) {
    const { consumer, freeGoods, prices } = result.quasiEquilibrium;
    const why = lines(
      `All prices that come so close make ${freeGoods.map(names.good).join(" and ")} free,`,
      `and ${names.consumer(consumer)} could then do strictly better at no cost.`,
    );
    return paragraphs(why, priceTable(document, prices.map(written)));
  }
  return witnessInWords(document, result.witness, written, (i, bundle) => {
    const changes = bundle.map((amount, j) => (isFisher ? amount : amount.sub(endowments[i][j])));
    const lots = changes.flatMap((change, good) =>
      change.n ? [{ good, amount: written(change.abs()), size: Number(change) }] : [],
    );
    return tradeInWords(document, lots);
  });
}

function accountsAt(
  { economy, allocation, endowments, options }: Exact,
  prices: Fraction[],
): Accounts {
  const cost = (bundle: Fraction[]) =>
    bundle.reduce((sum, amount, j) => sum.add(amount.mul(prices[j])), new Fraction(0));
  const { consumers } = checkPricesExact(economy, allocation, prices, options);
  const exact = consumers.map((account, i) => ({
    ...account,
    income: cost(endowments[i]),
    spending: cost(allocation[i]),
  }));
  return {
    consumers: exact.map(({ income, spending, budgetGap, saving, satiated }) => ({
      income: Number(income),
      spending: Number(spending),
      budgetGap: Number(budgetGap),
      saving: Number(saving),
      satiated,
    })),
    written: (i, item) => written(exact[i][item]),
    residue: 0,
  };
}
