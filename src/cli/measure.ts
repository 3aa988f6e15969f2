import { dot } from "../numeric/vector.js";
import { checkPrices, type EpsilonBounds, smallestEpsilon } from "../tester/index.js";
import { certifyIfAsked } from "./certificate-flag.js";
import { type Command, type Context, EXIT } from "./command.js";
import { LIMIT_FLAGS } from "./flags.js";
import { boundsInWords, lines, paragraphs, percent, RESIDUE, withFlagNames } from "./format.js";
import { type Loaded, load } from "./load.js";
import { accountRows, checkInWords } from "./report/accounts.js";
import { allowanceInWords } from "./report/verdict.js";
import { needed } from "./source.js";

export const measure: Command = {
  summary: "find the smallest ε for which the allocation passes",
  usage: "FILE",
  flags: ["numeraire", "rebalance", "free-disposal", "certificate", ...LIMIT_FLAGS, "csv"],
  exits: "0 measured, 2 bad input, 3 not converged",

  run(context) {
    const document = load(context);
    const { economy, options, subject, caveats } = document;
    const allocation = needed(document.allocation, context);
    const result = smallestEpsilon(economy, allocation, searchOptions(context, document));
    certifyIfAsked(context, document, { command: "measure", result });

    const answer = lines(
      `The smallest ε for ${subject} is ${sizeInWords(document, result, result.prices)}.`,
      result.reason && withFlagNames(result.reason),
      caveats,
    );
    const check = () => checkPrices(economy, allocation, result.prices, options);
    return {
      exit: result.converged ? EXIT.yes : EXIT.undecided,
      result: { ...result, ...document.about },
      text: () => paragraphs(answer, checkInWords(document, check(), "found")),
      csv: () => ({ answer, rows: accountRows(document, check().consumers) }),
    };
  },
};

export function searchOptions({ flags, progress }: Context, { options }: Loaded) {
  return {
    ...flags.limits(),
    ...options,
    onProgress: (bounds: EpsilonBounds) => progress(() => `smallest ε ${boundsInWords(bounds)}`),
  };
}

/** Bounds on ε, and where they agree, the saving that it allows, which is free of units. */
export function sizeInWords({ supply }: Loaded, bounds: EpsilonBounds, prices: number[]): string {
  const wealth = dot(prices, supply);
  const [least, most] = [bounds.lower, bounds.upper].map((epsilon) => percent(epsilon / wealth));
  const known = least === most && bounds.lower > RESIDUE * wealth;
  return boundsInWords(bounds) + (known ? `, ${allowanceInWords(bounds.upper / wealth)}` : "");
}
