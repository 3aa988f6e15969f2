import { InputError } from "../../input/error.js";
import { readCount, readFlag, readObject } from "../../input/read.js";
import { show, suggest } from "../../input/text.js";
import { Numeral } from "../../json/syntax.js";
import type { Economy } from "./economy.js";
import type { Claim, EpsilonClaim } from "./format.js";
import { readAmount, readSomeAmounts, readWritten } from "./written.js";

const FIELDS = {
  walrasian: ["epsilon", "lower", "numeraire"],
  "not-walrasian": ["epsilon", "numeraire"],
  undecided: ["epsilon", "numeraire"],
  blocked: ["size", "replicas"],
};

/** An object with no field but the known ones, so that nothing in a file goes unread. */
export function readFields(value: unknown, path: string, known: string[]): Record<string, unknown> {
  return readObject(unwrapped(value, path), path, known) as Record<string, unknown>;
}

/** A number of a parsed text as a plain one, for the readers that expect no other. */
export function unwrapped(value: unknown, path: string): unknown {
  return value instanceof Numeral ? readWritten(value, path) : value;
}

export function readClaim(value: unknown, economy: Economy, path = "claim"): Claim {
  const { verdict } = readObject(unwrapped(value, path), path) as Claim;
  const verdicts = Object.keys(FIELDS);
  if (!verdicts.includes(verdict)) {
    const remedy = suggest(typeof verdict === "string" ? verdict : "", verdicts);
    throw new InputError("out-of-range", `${path}.verdict`, `is ${show(verdict)}. ${remedy}`);
  }
  const given = readFields(value, path, ["verdict", ...FIELDS[verdict], "freeDisposal"]);
  const disposal = given.freeDisposal !== undefined && {
    freeDisposal: readFlag(given.freeDisposal, `${path}.freeDisposal`),
  };
  if (verdict === "blocked") {
    const [size, replicas] = FIELDS.blocked.map((key) =>
      readCount(unwrapped(given[key], `${path}.${key}`), `${path}.${key}`),
    );
    return { verdict, size, replicas, ...disposal };
  }
  const claim: EpsilonClaim = { verdict, epsilon: readAmount(given.epsilon, `${path}.epsilon`) };
  if (given.lower !== undefined) claim.lower = readAmount(given.lower, `${path}.lower`);
  const [numeraire, place] = [given.numeraire, `${path}.numeraire`];
  if (typeof numeraire === "string") {
    if (numeraire !== "total") economy.goodNamed(numeraire, place);
    claim.numeraire = numeraire;
  } else if (numeraire !== undefined) {
    claim.numeraire = readSomeAmounts(numeraire, place, economy.goods);
  }
  return { ...claim, ...disposal };
}
