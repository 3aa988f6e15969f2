import type { ThrownAway } from "../../economy/thrown-away.js";
import { figure, inSentence, type Names, plural } from "../format.js";

/** A sentence names at most this many goods. */
const MOST_NAMED = 3;

/** Says who throws goods away, since that may be a mistake in their formula. */
export function thrownAwayInWords(names: Names, { thrownAway }: ThrownAway): string | undefined {
  if (!thrownAway) return undefined;
  const [{ consumer, amounts }, ...others] = thrownAway;
  const goods = amounts.flatMap((amount, j) =>
    amount > 0 ? [`${figure(amount)} of ${names.good(j)}`] : [],
  );
  const more = goods.length > MOST_NAMED ? [plural(goods.length - MOST_NAMED, "other good")] : [];
  const all = [...goods.slice(0, MOST_NAMED), ...more];
  const listed =
    all.length > 1 ? `${all.slice(0, -1).join(", ")} and ${all[all.length - 1]}` : all[0];
  const also =
    others.length > 0
      ? ` Goods are also thrown away by ${plural(others.length, "other consumer")}, as --json shows.`
      : "";
  return `Since their formula falls there, ${inSentence(names.consumer(consumer))} throws away ${listed}.${also}`;
}
