import { InputError } from "../input/error.js";
import { show } from "../input/text.js";
import { type BuiltIn, GOOD_NAMES } from "../utilities/utility.js";
import type { Consumer } from "./economy.js";

/**
 * A formula reads a bundle in the order of its own list of goods. If it has one of the economy's
 * goods in another place, every answer would be about the wrong preferences. Where the economy
 * names no goods, the formulas have to agree with each other.
 */
export function checkOrderOfGoods(consumers: readonly Consumer[], goods?: readonly string[]): void {
  const places = new Map(Array.from(goods ?? [], (name, j) => [name.normalize(), j]));
  let checked = goods;
  for (let i = 0; i < consumers.length; i++) {
    const names = (consumers[i].utility as BuiltIn)[GOOD_NAMES]?.();
    if (!names || names === checked) continue;
    checked = names;
    for (const [j, name] of names.entries()) {
      const place = places.get(name.normalize()) ?? j;
      if (!goods) places.set(name.normalize(), place);
      if (place === j) continue;
      const other = goods ? "the economy" : "an earlier consumer's formula";
      const problem = `has ${show(name)} as good ${j}, but ${other} has it as good ${place}.`;
      const remedy = "Give formulaUtility the goods in the order of the endowments.";
      throw new InputError("out-of-range", `consumers[${i}].utility`, `${problem} ${remedy}`);
    }
  }
}
