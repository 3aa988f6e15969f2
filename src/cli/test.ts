import { readFloat } from "../input/numeral.js";
import { checkPrices, smallestEpsilon, testAllocation } from "../tester/index.js";
import { certifyIfAsked } from "./certificate-flag.js";
import type { Command } from "./command.js";
import { LIMIT_FLAGS } from "./flags.js";
import { boundsInWords, figure, paragraphs } from "./format.js";
import { load } from "./load.js";
import { searchOptions, sizeInWords } from "./measure.js";
import { accountRows, checkInWords } from "./report/accounts.js";
import { tradeOf, witnessInWords } from "./report/trades.js";
import { EXIT_FOR, verdictInWords } from "./report/verdict.js";
import { needed } from "./source.js";
import { testExactly } from "./test-exact.js";

export const test: Command = {
  summary: "say whether the allocation is ε-Walrasian, and prove it",
  usage: "FILE --epsilon E",
  flags: [
    "epsilon",
    "exact",
    "numeraire",
    "rebalance",
    "free-disposal",
    "certificate",
    ...LIMIT_FLAGS,
    "csv",
  ],
  exits: "0 yes, 1 no, 2 bad input, 3 undecided",

  run(context) {
    const { flags } = context;
    if (flags.has("exact")) return testExactly(context);
    const typed = flags.required("epsilon");
    const epsilon = readFloat(typed, "--epsilon");
    const document = load(context);
    const { economy, options } = document;
    const allocation = needed(document.allocation, context);
    const result = testAllocation(economy, allocation, {
      ...searchOptions(context, document),
      epsilon,
    });
    certifyIfAsked(context, document, { command: "test", epsilon: typed, result });

    // The test stops at its first proof, and only the best prices show who is furthest off.
    const explain = () => {
      const best = smallestEpsilon(economy, allocation, searchOptions(context, document));
      const prices =
        result.verdict === "walrasian" && result.upper < best.upper ? result.prices : best.prices;
      const upper = Math.min(result.upper, best.upper);
      const lower = Math.min(upper, Math.max(result.lower, best.lower));
      const smallest = `The smallest ε is ${sizeInWords(document, { lower, upper }, prices)}.`;
      return {
        answer: verdictInWords(document, result, String(epsilon), smallest),
        check: checkPrices(economy, allocation, prices, options),
      };
    };
    const text = () => {
      if (result.verdict === "undecided") {
        const smallest = `The smallest ε is ${boundsInWords(result)}.`;
        return verdictInWords(document, result, String(epsilon), smallest);
      }
      const { answer, check } = explain();
      const proof =
        result.verdict === "not-walrasian" &&
        witnessInWords(
          document,
          result.witness,
          (weight) => figure(weight, 4),
          (consumer, bundle) => tradeOf(document, consumer, bundle),
        );
      return paragraphs(answer, checkInWords(document, check, "found"), proof);
    };
    const csv = () => {
      const { answer, check } = explain();
      return { answer, rows: accountRows(document, check.consumers) };
    };
    return { exit: EXIT_FOR[result.verdict], result: { ...result, ...document.about }, text, csv };
  },
};
