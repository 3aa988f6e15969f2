export { type ParsedEconomy, parseEconomy } from "./parse-economy.js";
