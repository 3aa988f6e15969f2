export type { Cell } from "./cells.js";
export type { TableLayout, TableOptions, TableProgress } from "./options.js";
export { type ParsedTable, parseTable, type TableInput } from "./parse-table.js";
export type { TableReading } from "./summary.js";
