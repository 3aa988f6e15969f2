export { edgeworthBox } from "./box.js";
export { type BoxData, type BoxOptions, edgeworthBoxData } from "./data.js";
export { type DrawOptions, drawBox } from "./draw.js";
export type { Theme } from "./svg.js";
export type { Band, Point } from "./trace.js";
