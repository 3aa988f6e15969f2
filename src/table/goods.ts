import { InputError } from "../input/error.js";
import { isList, readList } from "../input/read.js";
import { show } from "../input/text.js";
import { fold, textOf } from "./cells.js";
import { suggestName } from "./columns.js";
import type { Contents, Context } from "./entries.js";
import { ROLES } from "./headings.js";
import { floatOf } from "./numbers.js";
import type { Amount } from "./options.js";

/** Adds up a good's allocation, in the table's own kind of number. */
export type Sum = (amounts: Amount[]) => Amount;

export interface Supply {
  amounts: Amount[];
  /** Whether it was taken to be what the allocation hands out. */
  allocated?: true;
}

/** A Fisher market's supply. An exchange economy has its endowments instead. */
export function findSupply(contents: Contents, context: Context, sum: Sum): Supply | undefined {
  const { goods, entries } = contents;
  const { options, numbers } = context;
  if (entries[0].endowment || contents.supply) {
    if (options.supply !== undefined) {
      context.notes.push("The table gives the supply, so options.supply is not used.");
    }
    return contents.supply && { amounts: contents.supply };
  }
  if (options.supply !== undefined) return { amounts: readSupply(goods, context) };
  if (!entries[0].allocation) return { amounts: goods.map(() => numbers.option(1, "")) };
  const amounts = goods.map((_, j) => sum(entries.map(({ allocation = [] }) => allocation[j])));
  return { amounts, allocated: true };
}

function readSupply(goods: string[], { options: { supply }, numbers }: Context): Amount[] {
  const path = "options.supply";
  const read = (value: unknown, place: string) => {
    const amount = numbers.option(value, place);
    if (floatOf(amount) >= 0) return amount;
    throw new InputError(
      "out-of-range",
      place,
      `is ${show(value)}. Give a number that is not negative.`,
    );
  };
  if (typeof supply !== "object" || supply === null) return goods.map(() => read(supply, path));
  if (isList(supply)) {
    const list = readList(supply, path, goods.length);
    return goods.map((_, j) => read(list[j], `${path}[${j}]`));
  }
  const keys = goods.map(fold);
  const amounts = new Map<number, Amount>();
  for (const [name, value] of Object.entries(supply)) {
    const j = keys.indexOf(fold(textOf(name)));
    if (j < 0 || amounts.has(j)) {
      const problem =
        j < 0 ? `is not a good. ${suggestName(name, goods)}` : "is there twice. Keep one.";
      throw new InputError("unknown-key", path, `${show(name)} ${problem}`);
    }
    amounts.set(j, read(value, `${path}[${show(name)}]`));
  }
  return goods.map((good, j) => {
    const amount = amounts.get(j);
    if (amount !== undefined) return amount;
    throw new InputError(
      "missing",
      path,
      `has no amount of ${show(good)}. Give one for each good.`,
    );
  });
}

/** Refuses the goods that there is none of, or takes them out of everything. Returns their names. */
export function dropUnowned(contents: Contents, supply: Amount[] | undefined, drop = false) {
  const { goods, entries, goodsUsed } = contents;
  const isSome = (amount: Amount | undefined) => amount !== undefined && floatOf(amount) > 0;
  const owned = goods.map((_, j) =>
    supply ? isSome(supply[j]) : entries.some(({ endowment }) => isSome(endowment?.[j])),
  );
  const dropped = goods.filter((_, j) => !owned[j]);
  if (dropped.length === 0) return dropped;

  const refusal = (good: string, rest: string) => {
    const lack = supply ? "There is no supply of" : "Nobody owns any";
    return new InputError("unowned-good", "", `${lack} ${show(good)}, ${rest}`);
  };
  goods.forEach((good, j) => {
    if (owned[j]) return;
    const holder = entries.find(({ allocation }) => isSome(allocation?.[j]));
    if (holder) {
      const who = holder.name === undefined ? `row ${holder.row}` : show(holder.name);
      throw refusal(good, `but ${who} is allocated some. Correct one or the other.`);
    }
    if (goodsUsed.has(good)) {
      throw refusal(good, "but a formula uses it. Take it out of the table and the formulas.");
    }
  });
  if (dropped.length === goods.length)
    throw refusal(dropped[0], "or of any other good. Check the amounts.");
  if (!drop) {
    const others = dropped.length > 1 ? ` The same holds for ${dropped.length - 1} more.` : "";
    const remedy = "Remove such goods, or set options.dropUnowned.";
    throw refusal(dropped[0], `which would make every allocation pass.${others} ${remedy}`);
  }
  for (const list of [goods, supply]) keep(list, owned);
  for (const entry of entries) for (const role of ROLES) keep(entry[role], owned);
  return dropped;
}

/** Headings are read in any letter case, and a formula is not, so its spelling of a good wins. */
export function spellAsInFormulas({ goods, goodsUsed }: Contents): void {
  const spellings = new Map(Array.from(goodsUsed, (name) => [fold(name), name]));
  goods.forEach((good, j) => {
    if (!goodsUsed.has(good)) goods[j] = spellings.get(fold(good)) ?? good;
  });
}

function keep(list: unknown[] | undefined, kept: boolean[]): void {
  list?.splice(0, list.length, ...list.filter((_, j) => kept[j]));
}
