import { decide, Invalid, Unproved } from "./kernel/decide.js";
import type { Arithmetic } from "./kernel/real.js";

/** Whether the kernel can prove something. A doubt counts as no. */
export function holds(question: (numbers: Arithmetic) => boolean): boolean {
  try {
    return decide(question, () => "");
  } catch (error) {
    if (error instanceof Unproved || error instanceof Invalid) return false;
    throw error;
  }
}
