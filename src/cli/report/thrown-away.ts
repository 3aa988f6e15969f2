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
  const listed = [...goods.slice(0, MOST_NAMED), ...more].join(" and ");
  const also =
    others.length > 0
      ? ` So ${others.length > 1 ? "do" : "does"} ${plural(others.length, "other consumer")}, whom --json lists.`
      : "";
  return `Since their formula falls there, ${inSentence(names.consumer(consumer))} throws away ${listed}.${also}`;
}
