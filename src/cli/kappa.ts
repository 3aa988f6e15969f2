import { readFloat } from "../input/numeral.js";
import { type Guarantee, kappaBoundFor } from "../kappa/index.js";
import { type Command, EXIT } from "./command.js";
import { figure, lines, paragraphs, plural, whole } from "./format.js";
import { load } from "./load.js";

export const kappa: Command = {
  summary: "bound the size of the coalitions that enforce ε",
  usage: "FILE --epsilon E",
  flags: ["epsilon", "numeraire"],
  exits: "0 a bound applies, 1 neither does, 2 bad input",

  run(context) {
    const epsilon = readFloat(context.flags.required("epsilon"), "--epsilon");
    const { economy, options, caveats, about } = load(context, { judgesAllocation: false });
    const result = kappaBoundFor(economy, { epsilon, ...options });
    const { rounding, theorem } = result;
    const applies = rounding.applies || theorem.applies;
    const text = () =>
      paragraphs(
        lines(
          applies
            ? `An allocation that no coalition of κ or fewer blocks is ε-Walrasian at ε = ${epsilon}.`
            : "Neither bound on κ applies to this economy.",
          caveats,
        ),
        `The rounding bound${rounding.applies ? inWords(rounding) : ` does not apply. ${rounding.reason}`}`,
        theorem.applies
          ? `The paper's theorem${inWords(theorem)}\n  α = ${figure(theorem.alpha)} within radius ${figure(theorem.radius)}, and λ = ${figure(theorem.lambda)}`
          : `The paper's theorem does not apply. ${theorem.reason}`,
      );
    return { exit: applies ? EXIT.yes : EXIT.no, result: { ...result, ...about }, text };
  },
};

function inWords({ kappa, replicas, equalTreatment }: Guarantee): string {
  const copies = plural(replicas, "copy", "copies");
  return `: κ = ${whole(kappa)}\n  with at least ${copies} of each consumer; equal treatment is ${equalTreatment}`;
}
