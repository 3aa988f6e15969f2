import { readFloat } from "../input/numeral.js";
import { testAllocation } from "../tester/index.js";
import { type Command, EXIT, LIMIT_FLAGS } from "./command.js";
import { boundsInWords, figure, paragraphs, reasonInWords, tradeOf } from "./format.js";
import { load, needed } from "./load.js";
import { testExactly } from "./test-exact.js";
import { pricesInWords, verdictLine, witnessInWords } from "./verdict.js";

export const test: Command = {
  summary: "say whether the allocation is ε-Walrasian, and prove it",
  usage: "FILE --epsilon E",
  flags: ["epsilon", "exact", "numeraire", "rebalance", ...LIMIT_FLAGS],
  exits: "0 yes, 1 no, 2 bad input, 3 undecided",

  run(context) {
    const { flags, progress } = context;
    if (flags.has("exact")) return testExactly(context);
    const epsilon = readFloat(flags.required("epsilon"), "--epsilon");
    const numeraire = flags.numeraire();
    const document = load(context);
    const { economy, names, supply } = document;
    const allocation = needed(document.allocation);
    const result = testAllocation(economy, allocation, {
      ...flags.limits(),
      epsilon,
      numeraire,
      onProgress: (bounds) => progress(() => `smallest ε ${boundsInWords(bounds)}`),
    });

    const range = `The search stopped here, with the smallest ε ${boundsInWords(result)}.`;
    const text = () => {
      if (result.verdict === "undecided") {
        return `Undecided at ε = ${epsilon}. ${reasonInWords(result.reason)}\n${range}`;
      }
      const heading = `${verdictLine(result.verdict, String(epsilon))}\n${range}`;
      if (result.verdict === "walrasian") {
        return paragraphs(heading, pricesInWords(document, allocation, result.prices, numeraire));
      }
      const trade = (i: number, bundle: number[]) =>
        tradeOf(names, economy.consumers[i].endowment, bundle, supply);
      return paragraphs(
        heading,
        witnessInWords(names, result.witness, (weight) => figure(weight, 4), trade),
      );
    };
    const exit = { walrasian: EXIT.yes, "not-walrasian": EXIT.no, undecided: EXIT.undecided };
    return { exit: exit[result.verdict], result, text };
  },
};
