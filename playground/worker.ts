import { type Economy, InputError } from "edgeworth";
import { parseEconomy } from "edgeworth/json";
import { namesIn } from "./formulas.js";
import { type Answer, type Request, TASKS } from "./tasks.js";

/** Dragging the allocation asks about one economy many times, so the last one is kept. */
let last: { text: string; economy: Economy } | undefined;

function answer({ task, document, options }: Request): Answer {
  try {
    const text = JSON.stringify(document);
    if (last?.text !== text) last = { text, economy: parseEconomy(text).economy as Economy };
    checkGoodsAreUsed(document);
    return { result: TASKS[task](last.economy, options as never) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { fault: { path: error.path, problem: error.problem } };
  }
}

/** The library takes a constant utility, but in "a*b" the letters were surely meant as goods. */
function checkGoodsAreUsed({ goods, consumers }: Request["document"]): void {
  for (const [i, { utility }] of consumers.entries()) {
    if (namesIn(utility.formula).some((name) => goods.includes(name))) continue;
    const problem = `This formula uses neither ${goods.join(" nor ")}. Use those names, or rename the goods.`;
    throw new InputError("missing", `consumers[${i}].utility`, problem);
  }
}

addEventListener("message", ({ data }) => postMessage(answer(data)));
