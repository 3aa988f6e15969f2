import { printable } from "../input/text.js";
import type { UtilityData } from "../json/schema.js";
import type { Economy } from "../proof/kernel/economy.js";
import type { Evidence } from "../proof/kernel/format.js";
import { FRACTIONS } from "../proof/kernel/fractions.js";
import { readEvidence } from "../proof/kernel/read-evidence.js";
import type { Written } from "../proof/kernel/real.js";
import { plain } from "../proof/kernel/statement.js";
import { type Opened, open } from "../proof/kernel/verify.js";
import { judgeSaved } from "../proof/verify.js";
import { type Command, EXIT } from "./command.js";
import { figure, lines, namesOf, paragraphs, plural, table, whole } from "./format.js";

/** The economy is shown in brief: this many consumers, and this many entries of a list. */
const MOST_SHOWN = 10;
const LONGEST_FORMULA = 200;
const LONGEST_NUMBER = 40;
const ROUNDED_DIGITS = 12;

export const verify: Command = {
  summary: "check a certificate, with no trust in rounding",
  usage: "CERTIFICATE",
  flags: [],
  exits: "0 proved, 1 invalid, 2 unreadable, 3 unproved",

  run({ bytes }) {
    const opened = open(bytes);
    const result = judgeSaved(opened);
    const text = () => {
      if (result.status === "invalid") return `Invalid. ${result.reason}`;
      if (result.status === "unproved") return `Not proved. ${result.reason}`;
      return paragraphs(
        `Proved. ${result.statement.replace(/\. (?=The allocation |Goods may )/, ".\n")}`,
        noteOf(opened),
        economyInBrief(opened.economy),
        evidenceInBrief(
          opened.economy,
          readEvidence(opened.evidence, result.claim, opened.economy),
        ),
      );
    };
    const exit = { proved: EXIT.yes, invalid: EXIT.no, unproved: EXIT.undecided };
    return { exit: exit[result.status], result, text };
  },
};

function noteOf({ rebalanced, rebalancedBy }: Opened): string | undefined {
  if (!rebalanced && rebalancedBy === undefined) return undefined;
  const share = rebalancedBy === undefined ? undefined : FRACTIONS.of(rebalancedBy).estimate();
  return lines(
    "A note, which is not checked: the file says that this allocation was rebalanced from a rounded one.",
    share !== undefined &&
      `It says that no amount changed by more than ${figure(100 * share, 2)}%.`,
  );
}

function economyInBrief({ document, allocation, count, goods, utilities }: Economy): string {
  const names = namesOf(document);
  const kind = document.supply ? "a Fisher market" : "an exchange economy";
  const listed = document.goods ? ` ${listOf(document.goods.map((_, j) => names.good(j)))}` : "";
  const supply = document.supply ? `, in the supply ${inWords(document.supply)}` : "";
  const rowOf = (i: number) => {
    const consumer = document.consumers[i];
    return [
      names.consumer(i),
      "budget" in consumer
        ? `budget ${inWords(consumer.budget)}`
        : `owns ${inWords(consumer.endowment)}`,
      `gets ${inWords(allocation[i])}`,
      utilityInWords(consumer.utility) + (utilities[i].discards ? ", with free disposal" : ""),
    ];
  };
  const size = `${plural(count, "consumer")} and ${plural(goods, "good")}${listed}${supply}`;
  return `The claim is about ${kind} with ${size}.\n${firstRows(count, rowOf)}`;
}

function evidenceInBrief({ document }: Economy, { prices, members }: Evidence): string | undefined {
  if (prices) return `The prices are in the proportions ${inWords(prices)}.`;
  if (!members) return undefined;
  const rowOf = (k: number) => {
    const { consumer, copies, bundle } = members[k];
    return [`${copies} ×`, namesOf(document).consumer(consumer), `gets ${inWords(bundle)}`];
  };
  return `These are the coalition's members.\n${firstRows(members.length, rowOf)}`;
}

function firstRows(count: number, rowOf: (k: number) => string[]): string {
  const rows = Array.from({ length: Math.min(count, MOST_SHOWN) }, (_, k) => rowOf(k));
  const more = count > MOST_SHOWN && `  … and ${whole(count - MOST_SHOWN)} more, in the file`;
  return lines(table(rows), more);
}

function utilityInWords(utility: UtilityData<Written>): string {
  if (utility.family !== "formula") {
    const { family, ...parameters } = utility;
    return `${family} with ${inWords(parameters)}`;
  }
  const formula = formulaInBrief(printable(utility.formula));
  const parameters = inWords(utility.parameters ?? {});
  return parameters ? `${formula} with ${parameters}` : formula;
}

/** A number as it was written, a list in brackets, or an object's fields by name. */
function inWords(part: Written | object): string {
  if (typeof part !== "object") return numberInBrief(part);
  if (Array.isArray(part))
    return listOf(part.slice(0, MOST_SHOWN + 1).map(inWords), separatorOf(part));
  const fields = Object.entries(part).filter(([, value]) => value !== undefined);
  return fields.map(([name, value]) => `${printable(name)} ${inWords(value)}`).join(", ");
}

const separatorOf = ([first]: unknown[]) => (typeof first === "object" ? "; " : ", ");

function listOf(entries: string[], separator = ", "): string {
  const more = entries.length > MOST_SHOWN ? ["…"] : [];
  return `(${[...entries.slice(0, MOST_SHOWN), ...more].join(separator)})`;
}

/** A long number is rounded. Leaving out its middle could hide a point, a slash or its size. */
function numberInBrief(written: Written): string {
  const text = plain(written);
  if (text.length <= LONGEST_NUMBER) return text;
  return `about ${FRACTIONS.of(written).roundedUp(ROUNDED_DIGITS)}`;
}

/** A long formula is cut between two words, and never within a number. */
function formulaInBrief(text: string): string {
  if (text.length <= LONGEST_FORMULA) return text;
  const head = text.slice(0, LONGEST_FORMULA).replace(/[^ *(,]*$/, "");
  return `${head}… (${whole(text.length - head.length)} more characters, in the file)`;
}
