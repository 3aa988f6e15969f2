import { printable, show } from "../../input/text.js";
import type { Economy } from "./economy.js";
import type { Claim, EpsilonClaim } from "./format.js";
import type { Written } from "./real.js";

/** The claim in words, with nothing left out that its meaning depends on. */
export function statementOf(economy: Economy, claim: Claim, imbalance: Written): string {
  return `${findingOf(economy, claim)} ${balanceOf(claim, imbalance)}`;
}

function findingOf(economy: Economy, claim: Claim): string {
  if (claim.verdict === "blocked") {
    const { size, replicas } = claim;
    const copies = replicas === 1 ? "one copy" : `${replicas} copies`;
    return `A coalition of ${size} blocks the allocation, with at most ${copies} of each consumer.`;
  }
  const { verdict, epsilon, lower } = claim;
  const finding = `The allocation is ${verdict === "walrasian" ? "" : "not "}ε-Walrasian for ε = ${plain(epsilon)}`;
  const below = lower === undefined ? "" : `, and for no ε below ${plain(lower)}`;
  return `${finding}${below}, with prices scaled so that ${unitOf(economy, claim)}.`;
}

function unitOf(economy: Economy, { numeraire }: EpsilonClaim): string {
  if (Array.isArray(numeraire)) return `the bundle (${numeraire.map(plain).join(", ")}) is worth 1`;
  if (numeraire === "total") return "the total supply is worth 1";
  if (numeraire !== undefined) {
    return `a unit of ${show(numeraire)} is worth 1`;
  }
  return economy.document.supply
    ? "the supply is worth the sum of the budgets"
    : "they add up to 1";
}

function balanceOf(claim: Claim, imbalance: Written): string {
  const error = imbalance === 0 ? "" : `, apart from a relative error of at most ${imbalance}`;
  if (!claim.freeDisposal)
    return `The allocation adds up ${error ? `to the supply${error}` : "exactly"}.`;
  const value = claim.verdict === "blocked" ? "" : ", and their value counts against ε";
  return `Goods may be left over${value}. None is handed out beyond its supply${error}.`;
}

/** A numeral may carry white space of any kind. */
export function plain(written: Written): string {
  return printable(String(written).replace(/\s/g, ""));
}
