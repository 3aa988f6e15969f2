import { withoutTraces } from "../economy/display.js";
import { readFloat } from "../input/numeral.js";
import { checkPrices, testAllocation } from "../tester/index.js";
import { type Command, EXIT, LIMIT_FLAGS } from "./command.js";
import { bound, figure, paragraphs, priceTable, tradeOf } from "./format.js";
import { load, needed } from "./load.js";
import { testExactly } from "./test-exact.js";
import { accountTable, verdictLine, witnessInWords } from "./verdict.js";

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
    const { economy, allocation: given, names, supply } = load(context);
    const allocation = needed(given);
    const result = testAllocation(economy, allocation, {
      ...flags.limits(),
      epsilon,
      numeraire,
      onProgress: ({ lower, upper }) =>
        progress(() => `smallest ε from ${figure(lower)} to ${figure(upper)}`),
    });

    const range = `The smallest ε is between ${bound(result.lower, "down")} and ${bound(result.upper, "up")}.`;
    const text = () => {
      if (result.verdict === "undecided")
        return `Undecided at ε = ${epsilon}. ${result.reason}\n${range}`;
      const heading = `${verdictLine(result.verdict, String(epsilon))}\n${range}`;
      if (result.verdict === "not-walrasian") {
        const trade = (i: number, bundle: number[]) =>
          tradeOf(names, economy.consumers[i].endowment, bundle, supply);
        return paragraphs(
          heading,
          witnessInWords(names, result.witness, (weight) => figure(weight, 4), trade),
        );
      }
      const { consumers } = checkPrices(economy, allocation, result.prices, { numeraire });
      return paragraphs(
        heading,
        priceTable(
          names,
          withoutTraces(result.prices, supply).map((price) => figure(price)),
        ),
        accountTable(names, consumers, (amount) => figure(amount, 3)),
      );
    };
    const exit = { walrasian: EXIT.yes, "not-walrasian": EXIT.no, undecided: EXIT.undecided };
    return { exit: exit[result.verdict], result, text };
  },
};
