import FractionClass from "fraction.js";

// The CommonJS declarations of fraction.js export the class as a value only, so its type is named
// here.
export const Fraction = FractionClass;
export type Fraction = InstanceType<typeof FractionClass>;
