import { InputError } from "../input/error.js";
import type { Body } from "./body.js";
import { type Column, fold } from "./cells.js";
import { hasNumbers, isEmpty, isText, isTrait, misspelt, repeated } from "./columns.js";
import {
  bareRole,
  isKnown,
  likelyRole,
  namesConsumers,
  namesGoods,
  type Role,
  roleAndGood,
} from "./headings.js";

/** A row for each consumer and good, and a column for each role. */
export interface LongPlan {
  layout: "long";
  names: Column;
  good: Column;
  roles: Partial<Record<Role, Column>>;
  supply: Column | undefined;
  /** The columns that may hold a consumer's utility, budget or parameters. */
  others: Column[];
}

/** Each part goes to the column whose heading names it, or else to the next that could hold it. */
export function longPlan(body: Body, all: Column[], givenNames: Column | undefined): LongPlan {
  const columns = all.filter((column) => isKnown(column.heading) || !isEmpty(body, column));
  const roles: LongPlan["roles"] = {};
  for (const column of columns) {
    const role = bareRole(column.heading);
    const rival = role && roles[role];
    if (rival) throw repeated(column, rival);
    if (role) roles[role] = column;
  }
  const hasRoles = Object.keys(roles).length > 0;
  // Three columns are consumer, good and weight, whatever their headings.
  const traits = columns.length > 3 ? columns.filter((column) => isTrait(body, column)) : [];
  const free = new Set(columns.filter((c) => !bareRole(c.heading) && !traits.includes(c)));

  /** The first free column that passes the first test that any does. */
  const take = (...tests: ((column: Column) => boolean)[]) => {
    const [column] = tests.flatMap((test) => [...free].find(test) ?? []);
    free.delete(column);
    return column as Column | undefined;
  };
  const text = (column: Column) => isText(body, column);
  const headed = (word: string, names: (heading: string) => boolean) => [
    ({ heading }: Column) => fold(heading) === word,
    (column: Column) => names(column.heading) && text(column),
    ({ heading }: Column) => names(heading),
  ];
  const supply = columns.length > 3 ? take(({ heading }) => fold(heading) === "supply") : undefined;
  const headedNames = take(
    (column) => column === givenNames,
    ...headed("consumer", namesConsumers),
  );
  const headedGood = take(...headed("good", namesGoods));
  const names = headedNames ?? take(text, () => true);
  const good = headedGood ?? take(text, () => true);

  const numeric = [...free].filter((column) => hasNumbers(body, column));
  if (!hasRoles && numeric.length === 1) roles.weight = take((column) => column === numeric[0]);
  if (!names || !good || !(hasRoles || roles.weight)) {
    const problem = "It is not clear which column of this long table holds what.";
    const remedy =
      'Head them "consumer", "good", and any of "weight", "endowment" and "allocation", or name ' +
      "all but three in options.ignore.";
    throw new InputError("missing", "", `${problem} ${remedy}`);
  }
  for (const column of numeric.filter((other) => free.has(other))) {
    const role = roleAndGood(column.heading)?.role ?? likelyRole(column.heading);
    if (role && !roles[role]) throw misspelt(column, role);
  }
  return { layout: "long", names, good, roles, supply, others: [...traits, ...free] };
}
