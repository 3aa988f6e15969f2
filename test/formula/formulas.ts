import { formulaUtility } from "../../src/formula/index.js";

/** A formula in x, y and z. */
export function utilityOf(formula, parameters = {}, goods = 3) {
  return formulaUtility({ formula, goods, parameters });
}

export function economyOfFormulas({ goods, consumers }) {
  return {
    goods,
    consumers: consumers.map(({ utility, endowment }) => ({
      utility: formulaUtility({ ...utility, goods }),
      endowment,
    })),
  };
}
