import { InputError } from "../input/error.js";
import { show, suggest } from "../input/text.js";
import type { Body } from "./body.js";
import { type Column, columnError, fold, isBlank, labelOf, textOf } from "./cells.js";
import {
  bareRole,
  namesConsumers,
  namesGoods,
  namesIndex,
  namesTotal,
  ROLES,
  type Role,
  roleAndGood,
  TRAITS,
} from "./headings.js";
import { isMeantAsNumber, isNumber } from "./numerals.js";
import type { TableOptions } from "./options.js";

/** A column that counts this many rows, and no fewer, is unlikely to do so by chance. */
const LEAST_COUNT = 4;

interface Common {
  names: Column | undefined;
  /** The columns that may hold a consumer's utility, budget or parameters. */
  others: Column[];
}

/** A row for each consumer, and for each role a column for each good. */
export interface WidePlan extends Common {
  layout: "wide" | "plain";
  goods: string[];
  roles: Partial<Record<Role, Column[]>>;
  /** The columns that were taken for text by their first rows, and so must hold no number. */
  texts: Column[];
}

/** A row for each consumer and good, and a column for each role. */
export interface LongPlan extends Common {
  layout: "long";
  names: Column;
  good: Column;
  roles: Partial<Record<Role, Column>>;
  supply: Column | undefined;
}

export type Plan = WidePlan | LongPlan;

/** Decides what each column is for. `hasFormulas` says that bare numbers may be parameters. */
export function planFor(body: Body, options: TableOptions, hasFormulas: boolean): Plan {
  const ignored = (options.ignore ?? []).flatMap((heading, k) =>
    columnsHeaded(body, heading, `options.ignore[${k}]`),
  );
  const [given] = options.names ? columnsHeaded(body, options.names, "options.names") : [];
  const columns = body.columns.filter(
    (column) => column === given || !(ignored.includes(column) || isIndex(body, column)),
  );
  const layout = options.layout ?? findLayout(body, columns, hasFormulas);
  if (layout === "long") return longPlan(body, columns, given);
  const names = given ?? findNames(body, columns, layout);
  const rest = columns.filter((column) => column !== names);
  return layout === "wide"
    ? widePlan(body, rest, names, options)
    : plainPlan(body, rest, names, options);
}

function findLayout(body: Body, all: Column[], hasFormulas: boolean): Plan["layout"] {
  if (all.some(({ heading }) => roleAndGood(heading))) return "wide";
  const columns = all.filter((column) => !isEmpty(body, column));
  const [consumer, good] = [namesConsumers, namesGoods].map((names) =>
    columns.some(({ heading }) => names(heading)),
  );
  const texts = columns.filter((column) => isText(body, column) && !isTrait(column));
  const hasRole = columns.some(({ heading }) => bareRole(heading));
  if (hasRole && (good || texts.length > 1)) return "long";
  if (consumer && good && columns.length === 3) return "long";
  if (columns.length === 3 && texts[0] === columns[0] && texts[1] === columns[1]) {
    if (texts.length === 2 && !isTrait(columns[2])) return "long";
  }
  if (hasFormulas) return "wide";
  const role = columns.find(({ heading }) => bareRole(heading));
  if (!role && !(consumer && good && texts.some(({ heading }) => namesGoods(heading)))) {
    return "plain";
  }
  if (!role) return "long";
  const problem =
    'names a role and no good. Add the good, as in "weight bread", or add columns "consumer" and ' +
    '"good". If it is a good\'s name, set options.layout to "plain", and if it is neither, name it in options.ignore.';
  throw columnError("unreadable", role, problem);
}

function findNames(body: Body, columns: Column[], layout: "wide" | "plain"): Column | undefined {
  const free = columns.filter(
    (column) =>
      !isEmpty(body, column) &&
      !isTrait(column) &&
      !(layout === "wide" && roleAndGood(column.heading)),
  );
  const headed = free.filter(({ heading }) => namesConsumers(heading));
  return (
    headed.find(({ heading }) => fold(heading) === "name") ??
    headed.find((column) => isText(body, column)) ??
    free.find((column) => isText(body, column) && (headed.length === 0 || column.index === 1)) ??
    headed[0] ??
    // pandas leaves the heading of its index blank, whatever the labels are.
    free.find(({ index, heading }) => index === 0 && !heading && body.headerRow > 0)
  );
}

function widePlan(
  body: Body,
  columns: Column[],
  names: Column | undefined,
  options: TableOptions,
): WidePlan {
  const goods = new Map<string, string>();
  const found = new Map<Role, Map<string, Column>>();
  const others: Column[] = [];
  for (const column of columns) {
    const meaning = roleAndGood(column.heading);
    if (!meaning) {
      others.push(column);
      continue;
    }
    const [key, ofRole] = [fold(meaning.good), found.get(meaning.role) ?? new Map()];
    if (ofRole.has(key)) throw repeated(column, ofRole.get(key));
    found.set(meaning.role, ofRole.set(key, column));
    if (!goods.has(key)) goods.set(key, meaning.good);
  }
  for (const column of others) checkSpelling(column, goods);

  const roles: WidePlan["roles"] = {};
  for (const [role, ofRole] of found) {
    roles[role] = Array.from(goods, ([key, good]) => {
      const column = ofRole.get(key);
      if (column) return column;
      const other = [...found.values()].flatMap((columns) => columns.get(key) ?? [])[0];
      const problem = `has no column ${show(`${role} ${good}`)} to go with it. Add that column, with 0 where there is none, or correct the spelling.`;
      throw columnError("missing", other, problem);
    });
  }
  const stray = others.find((column) => !isTrait(column) && hasNumbers(body, column));
  if (goods.size === 1 && found.size === 1 && stray && !options.layout) {
    const problem = `would be ignored, as ${labelOf([...found.values()][0].values().next().value as Column)} makes this a wide table of one good. If each column is a good, set options.layout to "plain".`;
    throw columnError("unreadable", stray, problem);
  }
  return { layout: "wide", names, goods: [...goods.values()], roles, others, texts: [] };
}

/** With all its endowments misspelt, an exchange economy would be read as a Fisher market. */
function checkSpelling(column: Column, goods: Map<string, string>): void {
  const heading = fold(column.heading);
  for (const [key, good] of goods) {
    if (!heading.startsWith(key) && !heading.endsWith(key)) continue;
    const word = heading.startsWith(key)
      ? heading.slice(key.length)
      : heading.slice(0, -key.length);
    const role = likelyRole(word.replace(/[ _.:-]/g, ""));
    if (!role) continue;
    const problem = `is not known. Did you mean ${show(`${role} ${good}`)}? If not, name it in options.ignore.`;
    throw columnError("unknown-key", column, problem);
  }
}

function likelyRole(word: string): Role | undefined {
  const shortened = ROLES.find((role) => word.length >= 5 && role.startsWith(word.slice(0, 5)));
  return shortened ?? ROLES.find((role) => suggest(word, [role]).startsWith("Did"));
}

function plainPlan(
  body: Body,
  columns: Column[],
  names: Column | undefined,
  options: TableOptions,
): WidePlan {
  // Once the layout is given as plain, no heading has a meaning of its own.
  const others = options.layout ? [] : columns.filter(isTrait);
  const rest = columns.filter(
    (column) =>
      !others.includes(column) &&
      (options.layout || !(namesConsumers(column.heading) || namesTotal(column.heading))),
  );
  const weights = rest.filter((column) => hasNumbers(body, column));
  if (weights.length === 0) {
    const problem = `has no column of numbers under its ${body.columns.length === 1 ? "one heading" : `headings in row ${body.headerRow}`}.`;
    const remedy =
      "If the cells or the headings were not found, set options.delimiter or options.headerRow.";
    throw new InputError("unreadable", "", `The table ${problem} ${remedy}`);
  }
  const seen = new Map<string, Column>();
  for (const column of body.headerRow > 0 ? weights : []) {
    const [key, rival] = [fold(column.heading), seen.get(fold(column.heading))];
    if (!key) throw columnError("missing", column, "has numbers and no heading. Name its good.");
    if (rival) throw repeated(column, rival);
    seen.set(key, column);
  }
  if (
    !options.layout &&
    !names &&
    weights[0].index === 0 &&
    countsRows(body, weights[0], LEAST_COUNT)
  ) {
    const problem =
      'counts the rows, so it may be an index and not a good. Name it in options.names or options.ignore, or set options.layout to "plain" if it is a good.';
    throw columnError("unreadable", weights[0], problem);
  }
  const goods = weights.map(({ heading }, j) => heading || `x${j + 1}`);
  const texts = rest.filter((column) => !weights.includes(column));
  return { layout: "plain", names, goods, roles: { weight: weights }, others, texts };
}

function longPlan(body: Body, all: Column[], given: Column | undefined): LongPlan {
  const columns = all.filter((column) => bareRole(column.heading) || !isEmpty(body, column));
  const headed = (word: string) => columns.find(({ heading }) => fold(heading) === word);
  const roles: LongPlan["roles"] = {};
  for (const column of columns) {
    const role = bareRole(column.heading);
    const rival = role && roles[role];
    if (rival) throw repeated(column, rival);
    if (role) roles[role] = column;
  }
  const supply = headed("supply");
  let free = columns.filter((c) => !bareRole(c.heading) && !isTrait(c) && c !== supply);
  const take = (...choices: (Column | undefined)[]) => {
    const column = choices.find((choice) => choice && free.includes(choice));
    free = free.filter((other) => other !== column);
    return column;
  };
  const textFirst = (test: (heading: string) => boolean) => {
    const matching = free.filter(({ heading }) => test(heading));
    return matching.find((column) => isText(body, column)) ?? matching[0];
  };
  const knownNames = take(given, headed("consumer"), textFirst(namesConsumers));
  const knownGood = take(headed("good"), textFirst(namesGoods));
  const names = knownNames ?? take(textFirst(() => free.length > 0));
  const good = knownGood ?? take(textFirst(() => free.length > 0));
  const numeric = free.filter((column) => hasNumbers(body, column));
  if (Object.keys(roles).length === 0 && numeric.length === 1) roles.weight = take(numeric[0]);
  if (!names || !good || Object.keys(roles).length === 0) {
    const remedy =
      'Head its columns "consumer", "good", and any of "weight", "endowment" and "allocation".';
    throw new InputError(
      "missing",
      "",
      `It is not clear what this long table's columns hold. ${remedy}`,
    );
  }
  for (const column of free) {
    const role = hasNumbers(body, column) && likelyRole(fold(column.heading));
    if (!role || roles[role]) continue;
    const problem = `is not known. Did you mean "${role}"? If not, name it in options.ignore.`;
    throw columnError("unknown-key", column, problem);
  }
  return {
    layout: "long",
    names,
    good,
    roles,
    supply,
    others: [...columns.filter(isTrait), ...free],
  };
}

function columnsHeaded({ columns }: Body, heading: string, path: string): Column[] {
  const found = columns.filter((column) => fold(column.heading) === fold(textOf(heading)));
  if (found.length > 0) return found;
  const headings = columns.map((column) => show(column.heading).slice(1, -1));
  const remedy = suggest(heading, headings.filter(Boolean)).slice(0, 400);
  throw new InputError("unknown-key", path, `no column is headed ${show(heading)}. ${remedy}`);
}

function repeated(column: Column, first: Column): InputError {
  const problem = `says the same as column ${first.index + 1}, ${labelOf(first)}. Keep one of them.`;
  return new InputError("unreadable", `column ${column.index + 1}, ${labelOf(column)}`, problem);
}

function isTrait({ heading }: Column): boolean {
  return TRAITS.includes(fold(heading));
}

/** A first column that numbers the rows, by its heading or by standing before the names. */
function isIndex(body: Body, column: Column): boolean {
  const [first, second] = body.columns.filter((other) => other.heading || !isEmpty(body, other));
  if (column !== first || !second || body.headerRow === 0) return false;
  if (namesIndex(column.heading))
    return body.sample.every(({ cells }) => isNumber(cells[column.index]));
  const isCounter = fold(column.heading) === "id" || !namesConsumers(column.heading);
  return (
    isCounter &&
    countsRows(body, column, 2) &&
    isText(body, second) &&
    !isTrait(second) &&
    !namesGoods(second.heading) &&
    !roleAndGood(column.heading)
  );
}

function countsRows({ sample }: Body, { index }: Column, least: number): boolean {
  const counts = (from: number) =>
    sample.every(({ cells }, k) => textOf(cells[index]) === `${from + k}`);
  return sample.length >= least && (counts(0) || counts(1));
}

function isEmpty({ sample }: Body, { index }: Column): boolean {
  return sample.every(({ cells }) => isBlank(cells[index]));
}

function hasNumbers({ sample }: Body, { index }: Column): boolean {
  return sample.some(({ cells }) => isMeantAsNumber(cells[index]));
}

function isText(body: Body, column: Column): boolean {
  return !hasNumbers(body, column) && !isEmpty(body, column);
}
