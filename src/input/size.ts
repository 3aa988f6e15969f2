import { InputError } from "./error.js";

/** With many consumers, a Newton step costs the cube of the number of goods. */
export const MOST_GOODS = 1000;
/** The input alone then takes over a gigabyte. */
export const MOST_PAIRS = 50_000_000;

export function checkSize(consumers: number, goods: number): void {
  if (goods > MOST_GOODS) {
    const problem = `${goods} goods is past the limit of ${MOST_GOODS}. Use fewer goods.`;
    throw new InputError("too-large", "consumers[0].endowment", problem);
  }
  if (consumers * goods > MOST_PAIRS) {
    const problem = `${consumers} consumers × ${goods} goods is past the limit of ${MOST_PAIRS} pairs. Use fewer consumers or goods.`;
    throw new InputError("too-large", "consumers", problem);
  }
}
