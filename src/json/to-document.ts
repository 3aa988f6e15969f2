import { readBundles } from "../economy/allocation.js";
import type { Allocation, AnyEconomy } from "../economy/economy.js";
import { isFisherMarket } from "../economy/fisher.js";
import { readMarket } from "../economy/market.js";
import { dictionaryOf, goodName } from "../expression/names.js";
import { FUNCTIONS, type Token, tokenize } from "../expression/tokens.js";
import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { type Definition, definitionOf } from "../utilities/definition.js";
import type { Utility } from "../utilities/utility.js";
import { under } from "./document.js";
import { VERSION } from "./schema.js";

/** A utility as `toDocument` writes it: a family with its factory's argument. */
export type DocumentUtility =
  | { family: "cobbDouglas" | "linear"; weights: number[] }
  | { family: "ces"; weights: number[]; rho: number }
  | { family: "additiveCes"; weights: number[]; rho: number; shift: number }
  | { family: "leontief"; requirements: number[] }
  | { family: "plc"; pieces: { slopes: number[]; intercept: number }[] }
  | { family: "separablePlc"; segments: { slope: number; length?: number }[][] }
  | { family: "formula"; formula: string; parameters?: Record<string, number | string> };

/** A document as `toDocument` writes it. A Fisher market has a supply and budgets. */
export interface EconomyDocument {
  version: 1;
  goods?: string[];
  supply?: number[];
  consumers: { name?: string; utility: DocumentUtility; endowment?: number[]; budget?: number }[];
  allocation?: number[][];
}

type Formula = Definition & { family: "formula" };

/**
 * An economy as plain data that `parseEconomy` reads back, to save with `JSON.stringify` or to send
 * to a worker. It shares nothing with the economy. Every utility must be a family or a formula.
 */
export function toDocument(economy: AnyEconomy, allocation?: Allocation): EconomyDocument {
  const market = readMarket(economy);
  if (allocation !== undefined) readBundles(market, allocation);
  const definitions = market.consumers.map(({ utility }, i) => requireDefinition(utility, i));
  // A document's formulas use the document's names, so it needs those that a formula was given.
  const goods = market.goodNames ?? definitions.map(ownNames).find(Boolean);
  const consumers = market.consumers.map(({ name, endowment }, i) => ({
    ...(name !== undefined && { name }),
    utility: under(`consumers[${i}].utility`, () => written(definitions[i], goods, market.goods)),
    ...(market.budgets ? { budget: market.budgets[i] } : { endowment: Array.from(endowment) }),
  }));
  return {
    version: VERSION,
    ...(goods && { goods: Array.from(goods) }),
    ...(isFisherMarket(economy) && { supply: Array.from(economy.supply) }),
    consumers,
    ...(allocation && { allocation: Array.from(allocation, (bundle) => Array.from(bundle)) }),
  };
}

function requireDefinition(utility: Utility, consumer: number): Definition {
  const definition = definitionOf(utility);
  if (definition) return definition;
  const problem =
    "is an oracle or another function of your own, and a document cannot hold code. Write it " +
    "with formulaUtility or a built-in family, or build the economy where it is used.";
  throw new InputError("unsupported", `consumers[${consumer}].utility`, problem);
}

function ownNames(definition: Definition): readonly string[] | undefined {
  const names = definition.family === "formula" ? definition.goods : undefined;
  return Array.isArray(names) ? names : undefined;
}

function written(definition: Definition, goods: readonly string[] | undefined, count: number) {
  if (definition.family !== "formula") return copy(definition) as DocumentUtility;
  const { family, parameters = {} } = definition;
  const formula = goods ? inNames(definition, goods, count) : definition.formula;
  const hasParameters = Object.keys(parameters).length > 0;
  return { family, formula, ...(hasParameters && { parameters: { ...parameters } }) };
}

function copy(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(copy);
  if (typeof data !== "object" || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, copy(value)]));
}

/** A formula's text with the document's names for the goods, where its own are others. */
function inNames(definition: Formula, goods: readonly string[], count: number): string {
  const { formula: text, parameters = {} } = definition;
  const own = ownNames(definition) ?? count;
  if (typeof own !== "number" && own.every((name, j) => name === goods[j])) return text;

  const source = { text, path: "formula" };
  const names = { goods: own, parameters: new Map(Object.entries(parameters)) };
  const { isKnown, lookUp } = dictionaryOf(source, names);

  function renamed(token: Token): string {
    const meaning = lookUp(token.text, token);
    const place = goods.indexOf(token.text);
    if (place >= 0 && !("index" in meaning && meaning.index === place)) {
      const here = "index" in meaning ? `good ${meaning.index}` : "a parameter";
      const problem = `calls ${here} ${show(token.text)}, which is the economy's name for good ${place}.`;
      throw new InputError("unsupported", "formula", `${problem} Give both the same goods.`);
    }
    if (!("index" in meaning)) return token.text;
    const name = goods[meaning.index];
    if (/^[^`]+$/.test(name) && goods.indexOf(name) === goods.lastIndexOf(name)) return name;
    const problem = `uses ${goodName(own, meaning.index)}, whose name ${show(name)} no formula could pick out.`;
    throw new InputError("unsupported", "formula", `${problem} Rename that good.`);
  }

  const tokens = tokenize(source, isKnown);
  const pieces = tokens.map((token, k) => {
    const [before, after] = [tokens[k - 1], tokens[k + 1]];
    const gap = text.slice(before?.end ?? 0, token.start);
    const written = text.slice(token.start, token.end);
    // A good may have the name that a function had here.
    if (token.kind === "euler") return `${gap}${goods.includes("e") ? "exp(1)" : "e"}`;
    if (token.kind === "function" && goods.includes(written)) return `${gap} ${token.text}`;
    if (token.kind !== "name" && token.kind !== "quoted") return gap + written;
    const name = renamed(token);
    // After a numeral, a name such as e1 would be read as its exponent.
    const touches =
      before?.kind === "numeral" ||
      (before?.kind === "name" && !gap) ||
      (after.kind === "name" && after.start === token.end);
    const isBare = /^[\p{L}_][\p{L}\d_]*$/u.test(name) && !FUNCTIONS.includes(name) && !touches;
    return gap + (isBare ? name : `\`${name}\``);
  });
  return pieces.join("");
}
