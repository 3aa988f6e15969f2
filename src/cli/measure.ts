import { smallestEpsilon } from "../tester/index.js";
import { type Command, EXIT, LIMIT_FLAGS } from "./command.js";
import { boundsInWords, paragraphs, reasonInWords } from "./format.js";
import { load, needed } from "./load.js";
import { pricesInWords } from "./verdict.js";

export const measure: Command = {
  summary: "find the smallest ε for which the allocation passes",
  usage: "FILE",
  flags: ["numeraire", "rebalance", ...LIMIT_FLAGS],
  exits: "0 measured, 2 bad input, 3 not converged",

  run(context) {
    const { flags, progress } = context;
    const numeraire = flags.numeraire();
    const document = load(context);
    const allocation = needed(document.allocation);
    const result = smallestEpsilon(document.economy, allocation, {
      ...flags.limits(),
      numeraire,
      onProgress: (bounds) => progress(() => `smallest ε ${boundsInWords(bounds)}`),
    });
    const text = () =>
      paragraphs(
        `The smallest ε is ${boundsInWords(result)}.`,
        result.reason && reasonInWords(result.reason),
        pricesInWords(document, allocation, result.prices, numeraire),
      );
    return { exit: result.converged ? EXIT.yes : EXIT.undecided, result, text };
  },
};
