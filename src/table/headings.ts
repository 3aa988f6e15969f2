// What a heading means. All of these take no notice of letter case.
import { suggest } from "../input/text.js";

export const ROLES = ["weight", "endowment", "allocation"] as const;
export type Role = (typeof ROLES)[number];

/** The columns with one value for each consumer, beside a formula's parameters. */
export const TRAITS = ["utility", "rho", "elasticity", "shift", "budget", "sigma"];

// Leontief's weights are called requirements.
const ROLE = "(weight|requirement|endowment|allocation)s?";
const BARE_ROLE = new RegExp(`^${ROLE}$`, "i");
const JOINT = "(?: ?[:._] ?| ?- ?| )";
const ROLE_FIRST = new RegExp(`^${ROLE}(?: ?[([](.+)[)\\]]|${JOINT}(.+))$`, "i");
const ROLE_LAST = new RegExp(`^(.+?)(?: ?[([]${ROLE}[)\\]]|${JOINT}${ROLE})$`, "i");
/** Where "weight1", "weightBread" and "breadWeight" would have a space. */
const UNSPACED =
  /(?<=^([Ww]eight|[Ee]ndowment|[Aa]llocation))(?=[\d\p{Lu}])|(?<=\p{Ll})(?=(Weight|Endowment|Allocation)$)/u;

const LABEL = "([ _.]?(id|name|no|number))?";
const PEOPLE =
  "consumer|agent|household|person|user|student|buyer|bidder|trader|player|participant|respondent|customer|subject";
const CONSUMER = new RegExp(`^(names?|id|(${PEOPLE})s?${LABEL})$`, "i");
/** As surveys have them: "hhid", "case_id", "farmID". Not "bid" or "squid". */
const IDENTIFIER =
  /^(hh|p|u|uu|case|resp)id$|^(HH|P|U|UU|CASE|RESP)ID$|\p{Ll}I[Dd]$|[ _.](id|Id|ID)$/u;
const GOOD = new RegExp(`^(good|item|product|commodity|course|object)s?${LABEL}$`, "i");

/** The role that a heading names with no good, as in a long table. */
export function bareRole(heading: string): Role | undefined {
  return roleNamed(BARE_ROLE.exec(heading)?.[1]);
}

/** A role with its good, in either order: "weight bread", "Bread_Endowment". */
export function roleAndGood(heading: string): { role: Role; good: string } | undefined {
  const spaced = heading.replace(UNSPACED, " ");
  const first = ROLE_FIRST.exec(spaced);
  const last = first ? undefined : ROLE_LAST.exec(spaced);
  const role = roleNamed(first?.[1] ?? last?.[2] ?? last?.[3]);
  const good = (first?.[2] ?? first?.[3] ?? last?.[1])?.trim();
  return role && good ? { role, good } : undefined;
}

/** The role that a word is a misspelling or a short form of. */
export function likelyRole(text: string): Role | undefined {
  const word = text.toLowerCase().replace(/[ _.:-]/g, "");
  return ROLES.find(
    (role) => word.startsWith(role.slice(0, 5)) || suggest(word, [role]).startsWith("Did you mean"),
  );
}

export function namesConsumers(heading: string): boolean {
  return CONSUMER.test(heading) || (IDENTIFIER.test(heading) && !namesGoods(heading));
}

/** Whether a heading says that its numbers are labels, as "id" and "household_no" do. */
export function namesLabel(heading: string): boolean {
  return namesConsumers(heading) && /(id|name|no|number)$/i.test(heading);
}

export function namesGoods(heading: string): boolean {
  return GOOD.test(heading);
}

/** What pandas, R and people call a column that only numbers the rows. */
export function namesIndex(heading: string): boolean {
  return /^(|#|№|index|idx|row|rowid|row[ _.]?(no|number)|no\.?|nr\.?|obs|unnamed: ?\d+|\.{3}1)$/i.test(
    heading,
  );
}

export function namesTotal(text: string): boolean {
  return /^((grand |sub)?totals?|sum|mean|average):?$/i.test(text);
}

export function suggestsBudget(heading: string): boolean {
  return /^(income|wealth|earnings|spending|expenditure)s?$/i.test(heading);
}

/** Whether a column under this heading may well be empty. */
export function needsNoValues(heading: string): boolean {
  return /^(|notes?|comments?|remarks?|unnamed: ?\d+)$/i.test(heading) || namesConsumers(heading);
}

/** Whether a heading is one of the format's own. */
export function isKnown(heading: string): boolean {
  return (
    namesConsumers(heading) ||
    namesGoods(heading) ||
    TRAITS.includes(heading.toLowerCase()) ||
    (bareRole(heading) ?? roleAndGood(heading)) !== undefined
  );
}

function roleNamed(word: string | undefined): Role | undefined {
  return word?.toLowerCase().replace("requirement", "weight") as Role | undefined;
}
