import { cscEmpty, cscFromTriplets, solveConic } from "cvxjs";
import loadHighs from "highs";
import { conicProgram } from "./program.js";

const highs = await loadHighs();
const TIME_LIMIT_SECONDS = 30;

/**
 * The general solvers that can take a document. Each `run` times the solver's own call alone, and
 * gives the smallest ε or the status that it failed with.
 */
export function peersFor(document) {
  const { variables, inequalities, equality, cones } = conicProgram(document);
  const count = document.consumers.length;
  const objective = new Float64Array(variables);
  objective[0] = -1;
  const clarabel = { name: "Clarabel", run: () => runClarabel() };
  if (cones.length > 0) return [clarabel];
  return [
    clarabel,
    { name: "HiGHS simplex", run: () => runHighs("simplex") },
    { name: "HiGHS interior", run: () => runHighs("ipm") },
  ];

  async function runClarabel() {
    const signs = inequalities.signs.map((variable) => [[variable, 1]]);
    const rows = [equality, ...inequalities.rows, ...signs, ...cones.flatMap(({ rows }) => rows)];
    const matrix = sparse(rows, variables, -1);
    const right = new Float64Array(rows.length);
    right[0] = -1;
    const dimensions = {
      zero: 1,
      nonneg: inequalities.rows.length + signs.length,
      soc: [],
      exp: 0,
      power: cones.map(({ exponent }) => exponent),
    };
    const empty = cscEmpty(variables, variables);
    const start = performance.now();
    const { status, objVal } = await solveConic(empty, objective, matrix, right, dimensions);
    const time = performance.now() - start;
    return status === "optimal" ? { time, epsilon: -count * objVal } : { time, failure: status };
  }

  function runHighs(solver) {
    const rows = [equality, ...inequalities.rows];
    const { colPtr, rowIdx, values } = sparse(rows, variables, 1);
    const size = { numCols: variables, numRows: rows.length };
    const data = {
      ...size,
      colCost: objective,
      colLower: objective.map((_, variable) => (variable === 0 ? -Infinity : 0)),
      colUpper: objective.map(() => Infinity),
      rowLower: rows.map((_, row) => (row === 0 ? 1 : 0)),
      rowUpper: rows.map((_, row) => (row === 0 ? 1 : Infinity)),
      matrix: { ...size, format: "csc", starts: [...colPtr], indices: [...rowIdx], values },
    };
    return highs.withModel(data, (model) => {
      model.options.set({ output_flag: false, solver, time_limit: TIME_LIMIT_SECONDS });
      const start = performance.now();
      model.run();
      const time = performance.now() - start;
      return model.getModelStatus() === highs.constants.modelStatus.optimal
        ? { time, epsilon: -count * model.getObjectiveValue() }
        : { time, failure: `status ${model.getModelStatus()}` };
    });
  }
}

function sparse(rows, columns, sign) {
  const entries = rows.flatMap((terms, row) => terms.map((term) => [row, ...term]));
  return cscFromTriplets(
    rows.length,
    columns,
    entries.map(([row]) => row),
    entries.map(([, column]) => column),
    entries.map(([, , value]) => sign * value),
  );
}
