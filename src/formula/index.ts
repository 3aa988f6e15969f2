export { type FormulaParameters, type FormulaUtility, formulaUtility } from "./formula-utility.js";
