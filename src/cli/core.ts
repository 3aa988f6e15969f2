import { testCore } from "../coalitions/index.js";
import { type Command, EXIT, LIMIT_FLAGS } from "./command.js";
import { paragraphs, plural, reasonInWords, table, tradeOf, whole } from "./format.js";
import { load, needed } from "./load.js";

export const core: Command = {
  summary: "find the smallest coalition that blocks the allocation",
  usage: "FILE",
  flags: ["kappa", "replicas", "rebalance", ...LIMIT_FLAGS],
  exits: "0 in the core, 1 blocked, 2 bad input, 3 undecided",

  run(context) {
    const { flags, progress } = context;
    const [kappa = Infinity, replicas = 1] = [flags.count("kappa"), flags.count("replicas")];
    const { economy, allocation, names, supply } = load(context);
    const result = testCore(economy, needed(allocation), {
      ...flags.limits(),
      kappa,
      replicas,
      onProgress: ({ cleared, best, iterations }) =>
        progress(
          () =>
            `cleared up to ${cleared}${best ? `, blocked by ${best}` : ""}, ${whole(iterations)} nodes`,
        ),
    });

    const text = () => {
      const size = kappa < Infinity ? ` of ${whole(kappa)} or fewer` : "";
      const copies =
        replicas < Infinity
          ? `, with ${plural(replicas, "copy", "copies")} of each consumer`
          : ", in any replica";
      if (result.verdict === "in-core") {
        const alone =
          ".\nThat is with one of each consumer. The bounds on κ need copies: see --replicas.";
        return `In the core: no coalition${size} blocks${replicas > 1 ? `${copies}.` : alone}`;
      }
      const cleared = `No coalition of ${whole(result.cleared)} or fewer blocks.`;
      if (result.verdict === "undecided")
        return `Undecided. ${reasonInWords(result.reason)}\n${cleared}`;
      const rows = result.coalition.members.map(({ consumer, copies, bundle }) => [
        `${whole(copies)} ×`,
        names.consumer(consumer),
        tradeOf(names, economy.consumers[consumer].endowment, bundle, supply),
      ]);
      const smallest = result.smallest
        ? "None is smaller."
        : `There may be a smaller one. ${cleared}`;
      return paragraphs(
        `Blocked by a coalition of ${whole(result.coalition.size)}. ${smallest}`,
        `Trading among themselves, each does better than in the allocation\n${table(rows)}`,
      );
    };
    const exit = { "in-core": EXIT.yes, blocked: EXIT.no, undecided: EXIT.undecided };
    return { exit: exit[result.verdict], result, text };
  },
};
