export { type ParsedEconomy, parseEconomy } from "./parse-economy.js";
export { type DocumentUtility, type EconomyDocument, toDocument } from "./to-document.js";
