import { type Coalition, type CoreResult, testCore } from "../coalitions/index.js";
import { certifyIfAsked } from "./certificate-flag.js";
import { type Command, type CsvRow, EXIT } from "./command.js";
import { LIMIT_FLAGS } from "./flags.js";
import {
  inSentence,
  keysOf,
  lines,
  paragraphs,
  plural,
  shortTable,
  whole,
  withFlagNames,
} from "./format.js";
import { type Loaded, load } from "./load.js";
import { tradeOf } from "./report/trades.js";
import { needed } from "./source.js";

const EXIT_FOR = { "in-core": EXIT.yes, blocked: EXIT.no, undecided: EXIT.undecided };

export const core: Command = {
  summary: "find the smallest coalition that blocks the allocation",
  usage: "FILE",
  flags: ["kappa", "replicas", "rebalance", "free-disposal", "certificate", ...LIMIT_FLAGS, "csv"],
  exits: "0 in the core, 1 blocked, 2 bad input, 3 undecided",

  run(context) {
    const { flags, progress } = context;
    const [kappa = Infinity, replicas = 1] = [flags.count("kappa"), flags.count("replicas")];
    const document = load(context);
    const result = testCore(document.economy, needed(document.allocation, context), {
      ...flags.limits(),
      freeDisposal: flags.has("free-disposal"),
      kappa,
      replicas,
      onProgress: ({ cleared, best, iterations }) =>
        progress(
          () =>
            `cleared up to ${cleared}${best ? `, blocked by ${best}` : ""}, ${whole(iterations)} nodes`,
        ),
    });
    certifyIfAsked(context, document, { command: "core", result });

    const answer = lines(answerInWords(document, result, kappa, replicas), document.caveats);
    const coalition = result.verdict === "blocked" ? result.coalition : undefined;
    return {
      exit: EXIT_FOR[result.verdict],
      result: { ...result, ...document.about },
      text: () => paragraphs(answer, coalition && coalitionInWords(document, coalition)),
      csv: () => ({ answer, rows: memberRows(document, coalition) }),
    };
  },
};

function answerInWords({ subject }: Loaded, result: CoreResult, kappa: number, replicas: number) {
  if (result.verdict === "in-core") {
    const size = kappa < Infinity ? ` of ${whole(kappa)} or fewer` : "";
    const claim = `In the core: no coalition${size} blocks ${subject}`;
    if (replicas === Infinity) return `${claim}, in any replica.`;
    if (replicas > 1)
      return `${claim}, with ${plural(replicas, "copy", "copies")} of each consumer.`;
    return `${claim}.\nThat is with one of each consumer. The bounds on κ need copies: see --replicas.`;
  }
  const cleared = result.cleared > 0 && `No coalition of ${whole(result.cleared)} or fewer blocks.`;
  if (result.verdict === "undecided")
    return lines(`Undecided for ${subject}. ${withFlagNames(result.reason)}`, cleared);
  const blocked = `Blocked: a coalition of ${whole(result.coalition.size)} can improve on ${subject}.`;
  return result.smallest
    ? `${blocked} None is smaller.`
    : lines(`${blocked} There may be a smaller one.`, cleared);
}

function coalitionInWords(document: Loaded, { size, members }: Coalition): string {
  const rowAt = (k: number) => {
    const { consumer, copies, bundle } = members[k];
    const trade = tradeOf(document, consumer, bundle);
    return [`${whole(copies)} ×`, document.names.consumer(consumer), trade];
  };
  if (size === 1) {
    const own = document.isFisher ? "budget's share of the supply" : "endowment";
    return `On their own, ${inSentence(document.names.consumer(members[0].consumer))} is better off with their ${own}.`;
  }
  const means = document.isFisher
    ? "With only their budgets' share of the supply"
    : "By trading only among themselves";
  return `${means}, all of its members are better off.\n${shortTable(members.length, rowAt)}`;
}

/** For `--csv`: everyone, with their copies in the blocking coalition and what each copy gets. */
function* memberRows({ economy, supply }: Loaded, coalition?: Coalition): Generator<CsvRow> {
  const names = keysOf(economy);
  const members = new Map(coalition?.members.map((member) => [member.consumer, member]));
  yield ["name", "copies", ...supply.map((_, j) => `bundle ${names.good(j)}`)];
  for (const i of economy.consumers.keys()) {
    const { copies = 0, bundle = supply.map(() => "") } = members.get(i) ?? {};
    yield [names.consumer(i), copies, ...bundle];
  }
}
