export {
  type CertifyBoundsOptions,
  type CertifyOptions,
  certify,
  certifyCoalition,
  certifyPrices,
  certifySmallestEpsilon,
} from "./certify.js";
export type { Certificate, Claim, Verification } from "./kernel/format.js";
export { verify } from "./verify.js";
