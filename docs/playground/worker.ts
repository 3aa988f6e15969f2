import { type Economy, InputError } from "edgeworth";
import { parseEconomy } from "edgeworth/json";
import { type Answer, type Request, TASKS } from "./tasks.js";

/** Dragging the allocation asks about one economy many times, so the last one is kept. */
let last: { text: string; economy: Economy } | undefined;

function answer({ task, document, options }: Request): Answer {
  try {
    const text = JSON.stringify(document);
    if (last?.text !== text) last = { text, economy: parseEconomy(text).economy as Economy };
    return { result: TASKS[task](last.economy, options as never) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { fault: { path: error.path, problem: error.problem } };
  }
}

addEventListener("message", ({ data }) => postMessage(answer(data)));
