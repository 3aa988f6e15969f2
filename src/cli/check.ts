import { readNumber, readVector } from "../input/read.js";
import { dot, sum } from "../numeric/vector.js";
import { checkPrices } from "../tester/index.js";
import type { Command } from "./command.js";
import { bound, figure, lines, paragraphs, RESIDUE } from "./format.js";
import { load } from "./load.js";
import { accountRows, checkInWords } from "./report/accounts.js";
import { allowanceInWords, EXIT_FOR } from "./report/verdict.js";
import { needed } from "./source.js";

/** An ε this close to the prices' own, as a share of the value of all goods, is within rounding. */
const TIE = 1e-13;
/** The same where least costs are found by search. */
const ORACLE_TIE = 1e-7;
/** Money prices whose level is off by less than this share are only rounded. */
const PRICE_LEVEL = 1e-3;

export const check: Command = {
  summary: "say how close given prices come to supporting the allocation",
  usage: "FILE --prices P",
  flags: ["prices", "epsilon", "numeraire", "rebalance", "free-disposal", "csv"],
  exits: "0 checked or yes, 1 no, 2 bad input, 3 a tie with --epsilon",

  run(context) {
    const { flags } = context;
    flags.required("prices");
    const epsilon = flags.number("epsilon");
    if (epsilon !== undefined) readNumber(epsilon, "--epsilon", "non-negative");
    const document = load(context);
    const { economy, market, options, subject, caveats } = document;
    const allocation = needed(document.allocation, context);
    const prices = readVector(
      flags.prices("prices", economy.goods) ?? [],
      "--prices",
      "non-negative",
      market.goods,
    );
    const result = checkPrices(economy, allocation, prices, options);

    const wealth = sum(result.consumers.map(({ income }) => income));
    const worth = dot(result.prices, market.supply);
    const tie = (market.hasOracles ? ORACLE_TIE : TIE) * wealth;
    const verdict = epsilon === undefined ? undefined : compare(result.epsilon, epsilon, tie);
    const share = result.epsilon / wealth;
    const answer = lines(
      verdict &&
        {
          walrasian: `Yes: these prices make ${subject} ε-Walrasian at ε = ${epsilon}.`,
          "not-walrasian": `No: these prices do not make ${subject} ε-Walrasian at ε = ${epsilon}. Others may.`,
          undecided: `Undecided: ε = ${epsilon} is within rounding of what these prices allow. Try a slightly different ε.`,
        }[verdict],
      `At these prices ${subject} passes for every ε above ${bound(result.epsilon, "up")}` +
        (share > RESIDUE ? `, ${allowanceInWords(share)}.` : "."),
      Math.abs(worth - wealth) > PRICE_LEVEL * wealth &&
        `They value the supply at ${figure(worth)}, but the budgets add up to ${figure(wealth)}.`,
      caveats,
    );
    return {
      exit: EXIT_FOR[verdict ?? "walrasian"],
      result: { ...result, passes: verdict && PASSES[verdict], ...document.about },
      text: () => paragraphs(answer, checkInWords(document, result, "given")),
      csv: () => ({ answer, rows: accountRows(document, result.consumers) }),
    };
  },
};

/** Not a `verdict`, which is on the allocation: prices that fail do not refute it. */
const PASSES = { walrasian: true, "not-walrasian": false, undecided: null };

function compare(least: number, epsilon: number, tie: number): keyof typeof EXIT_FOR {
  if (Math.abs(epsilon - least) <= tie) return "undecided";
  return epsilon > least ? "walrasian" : "not-walrasian";
}
