import type { Body } from "./body.js";
import { type Column, columnError, fold, textOf } from "./cells.js";
import { columnsHeaded, isEmpty, isIndex, isText, isTrait, misspelt } from "./columns.js";
import { bareRole, namesConsumers, namesGoods, roleAndGood } from "./headings.js";
import { type LongPlan, longPlan } from "./long-plan.js";
import type { TableLayout, TableOptions } from "./options.js";
import { isFamily, isFormula } from "./preferences.js";
import { plainPlan, type WidePlan, widePlan } from "./wide-plan.js";

/** What each column is for. */
export type Plan = WidePlan | LongPlan;

export function planFor(body: Body, options: TableOptions): Plan {
  const ignored = (options.ignore ?? []).flatMap((heading, k) =>
    columnsHeaded(body, heading, `options.ignore[${k}]`),
  );
  const [names] = options.names ? columnsHeaded(body, options.names, "options.names") : [];
  const columns = body.columns.filter(
    (column) => column === names || !(ignored.includes(column) || isIndex(body, column)),
  );
  const layout = options.layout ?? findLayout(body, columns, options);
  if (!options.layout && layout !== "long") checkTraits(body, columns);
  const plan = { wide: widePlan, long: longPlan, plain: plainPlan }[layout];
  return plan(body, columns, names, options.layout !== undefined);
}

function findLayout(body: Body, all: Column[], options: TableOptions): TableLayout {
  const columns = all.filter((column) => !isEmpty(body, column));
  const texts = columns.filter((column) => isText(body, column) && !isTrait(body, column));
  const headed = (test: (heading: string) => unknown, among = all) =>
    among.find(({ heading }) => test(heading));
  const role = headed(bareRole);

  if (columns.length === 3) {
    if (texts.length === 2 && !texts.includes(columns[2])) return "long";
    // Numbered consumers and goods, as in "user, item, rating".
    if (namesConsumers(columns[0].heading) && namesGoods(columns[1].heading)) return "long";
  }
  if (role && headed(namesGoods)) return "long";
  if (headed(roleAndGood)) return "wide";
  if (headed(namesConsumers) && headed(namesGoods, texts)) return "long";
  if (role && texts.length > 1) return "long";
  // Formulas need no weights, so bare columns of numbers are their parameters.
  if (allAreFormulas(body, all, options)) return "wide";
  if (!role) return "plain";
  const problem =
    'names a role and no good. Add the good, as in "weight bread", or add columns "consumer" and ' +
    '"good". If it is itself a good, set options.layout to "plain". If it is neither, name it in ' +
    "options.ignore.";
  throw columnError("unreadable", role, problem);
}

/** Under a heading that is nearly right, budgets would be a good, and families would be ignored. */
function checkTraits(body: Body, columns: Column[]): void {
  for (const column of columns) {
    const hasFamilies = body.sample.every(({ cells }) => isFamily(textOf(cells[column.index])));
    const meant = hasFamilies ? "utility" : /^budget(?=s$| ?[([])/.exec(fold(column.heading))?.[0];
    if (meant && !columns.some(({ heading }) => fold(heading) === meant))
      throw misspelt(column, meant);
  }
}

function allAreFormulas(body: Body, columns: Column[], options: TableOptions): boolean {
  const column = columns.find((c) => fold(c.heading) === "utility" && isTrait(body, c));
  return body.sample.every(({ cells }) =>
    isFormula((column && textOf(cells[column.index])) || textOf(options.utility)),
  );
}
