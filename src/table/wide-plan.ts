import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import type { Body } from "./body.js";
import { type Column, columnError, fold, labelOf } from "./cells.js";
import {
  countsRows,
  hasNumbers,
  isDistinct,
  isEmpty,
  isLabels,
  isMissing,
  isText,
  isTrait,
  misspelt,
  repeated,
} from "./columns.js";
import {
  likelyRole,
  namesConsumers,
  namesLabel,
  namesTotal,
  needsNoValues,
  type Role,
  roleAndGood,
} from "./headings.js";

/** A column that counts this many rows is unlikely to do so by chance. */
const TELLING_COUNT = 4;

/** A row for each consumer, and for each role a column for each good. */
export interface WidePlan {
  layout: "wide" | "plain";
  names: Column | undefined;
  goods: string[];
  roles: Partial<Record<Role, Column[]>>;
  /** The columns that may hold a consumer's utility, budget or parameters. */
  others: Column[];
  /** The columns that were taken for text by their first rows, and so must hold no number. */
  texts: Column[];
}

/** `chosen` says that the layout was given, and so is not in doubt. */
export function widePlan(
  body: Body,
  columns: Column[],
  givenNames: Column | undefined,
  chosen: boolean,
): WidePlan {
  const goods = new Map<string, { name: string; first: Column }>();
  const byRole = new Map<Role, Map<string, Column>>();
  const rest: Column[] = [];
  for (const column of columns) {
    const meaning = column === givenNames ? undefined : roleAndGood(column.heading);
    if (!meaning || (!chosen && namesTotal(meaning.good))) {
      rest.push(column);
      continue;
    }
    const [key, ofRole] = [fold(meaning.good), byRole.get(meaning.role) ?? new Map()];
    if (ofRole.has(key)) throw repeated(column, ofRole.get(key));
    byRole.set(meaning.role, ofRole.set(key, column));
    if (!goods.has(key)) goods.set(key, { name: meaning.good, first: column });
  }
  const names = givenNames ?? findNames(body, rest);
  const others = rest.filter((column) => column !== names);
  const goodNames = Array.from(goods.values(), ({ name }) => name);
  for (const column of others) if (hasNumbers(body, column)) checkSpelling(column, goodNames);

  const roles: WidePlan["roles"] = {};
  for (const [role, ofRole] of byRole) {
    roles[role] = Array.from(goods, ([key, { name, first }]) => {
      const column = ofRole.get(key);
      if (column) return column;
      const problem = `has no column ${show(`${role} ${name}`)} to go with it.`;
      const near = [...ofRole].find(([other]) => other.startsWith(key) || key.startsWith(other));
      const remedy = near
        ? `If that is ${labelOf(near[1])}, call the good the same in both headings.`
        : "Add that column, with 0 where there is none, or correct the spelling.";
      throw columnError("missing", first, `${problem} ${remedy}`);
    });
  }
  // One good of a plain table may be called "weight bench".
  const stray = others.find((column) => !isTrait(body, column) && hasNumbers(body, column));
  if (!chosen && stray && byRole.size === 1 && roles.weight?.length === 1) {
    const problem = `would be ignored, as ${labelOf(roles.weight[0])} makes this a wide table of one good.`;
    const remedy = 'If each column is a good, set options.layout to "plain".';
    throw columnError("unreadable", stray, `${problem} ${remedy}`);
  }
  return { layout: "wide", names, goods: goodNames, roles, others, texts: [] };
}

/** Once the layout is `chosen`, every column of numbers but the names is a good, whatever its heading. */
export function plainPlan(
  body: Body,
  columns: Column[],
  givenNames: Column | undefined,
  chosen: boolean,
): WidePlan {
  const names = givenNames ?? findNames(body, columns);
  const rest = columns.filter((column) => column !== names);
  const others = chosen ? [] : rest.filter((column) => isTrait(body, column));
  const isNoGood = ({ heading }: Column) => !chosen && (namesLabel(heading) || namesTotal(heading));
  const candidates = rest.filter((column) => !others.includes(column) && !isNoGood(column));
  // A good whose weights are all missing is still a good, so that its first cell is refused.
  const isGood = (column: Column) =>
    hasNumbers(body, column) || (isMissing(body, column) && !needsNoValues(column.heading));
  const weights = candidates.filter(isGood);
  if (weights.length === 0) {
    const remedy =
      "If its cells or headings were missed, set options.delimiter or options.headerRow.";
    throw new InputError("unreadable", "", `The table has no column of weights. ${remedy}`);
  }
  if (body.headerRow > 0) checkGoods(weights);

  const [first] = weights;
  const isTelling = body.sample.length >= TELLING_COUNT && first.index === 0;
  if (!chosen && isTelling && countsRows(body, first)) {
    const problem = "counts the rows, so it may be an index and not a good.";
    const remedy =
      'Name it in options.names or options.ignore, or set options.layout to "plain" if it is a good.';
    throw columnError("unreadable", first, `${problem} ${remedy}`);
  }
  const goods = weights.map(({ heading }, j) => heading || `x${j + 1}`);
  const texts = candidates.filter((column) => !weights.includes(column));
  return { layout: "plain", names, goods, roles: { weight: weights }, others, texts };
}

/** Numbers are names only under a heading that leaves no doubt, as "household" may be a good. */
function findNames(body: Body, all: Column[]): Column | undefined {
  const columns = all.filter((column) => !isEmpty(body, column) && !isTrait(body, column));
  const headed = columns.filter(({ heading }) => namesConsumers(heading));
  const texts = columns.filter((column) => isText(body, column));
  const [first] = columns;
  const leading = texts.filter((column, k) => column === columns[k]);
  // pandas and R leave the heading of their row names blank.
  const isHeadedFirst = first && (headed[0] === first || (!first.heading && body.headerRow > 0));
  return (
    headed.find(({ heading }) => fold(heading) === "name") ??
    headed.find((column) => texts.includes(column)) ??
    (isHeadedFirst && first.index <= 1 && isLabels(body, first) ? first : undefined) ??
    headed.find(({ heading }) => namesLabel(heading)) ??
    leading.find((column) => isDistinct(body, column)) ??
    texts[0]
  );
}

function checkGoods(columns: Column[]): void {
  const seen = new Map<string, Column>();
  for (const column of columns) {
    const key = fold(column.heading);
    const rival = seen.get(key);
    if (!key) throw columnError("missing", column, "has numbers and no heading. Name its good.");
    if (rival) throw repeated(column, rival);
    seen.set(key, column);
  }
}

/** With all its endowments misspelt, an exchange economy would be read as a Fisher market. */
function checkSpelling(column: Column, goods: string[]): void {
  const heading = fold(column.heading);
  for (const good of goods) {
    const key = fold(good);
    const after = heading.startsWith(key) && likelyRole(heading.slice(key.length));
    const role = after || (heading.endsWith(key) && likelyRole(heading.slice(0, -key.length)));
    if (role) throw misspelt(column, `${role} ${good}`);
  }
}
