import { checkBetter } from "./check-witness.js";
import { decide, Invalid, lazily } from "./decide.js";
import type { Economy } from "./economy.js";
import type { BlockedClaim, MemberEvidence } from "./format.js";
import { type Arithmetic, sumOf } from "./real.js";

/** Proves that the members use no more than they own, and that every one of them gains. */
export function checkBlock(economy: Economy, claim: BlockedClaim, members: MemberEvidence[]): void {
  const size = members.reduce((all, { copies }) => all + BigInt(copies), 0n);
  if (size !== BigInt(claim.size)) {
    throw new Invalid(`evidence.members: Their copies add up to ${size}, not to ${claim.size}.`);
  }
  for (const [k, { consumer, copies, bundle }] of members.entries()) {
    const path = `evidence.members[${k}]`;
    if (copies > claim.replicas) {
      throw new Invalid(`${path}.copies: It is ${copies}, and the claim allows ${claim.replicas}.`);
    }
    checkBetter(economy, consumer, bundle, `${path}.bundle`);
  }

  const endowments = lazily((numbers) =>
    members.map(({ consumer }) => economy.endowment(consumer, numbers)),
  );
  for (let j = 0; j < economy.goods; j++) {
    const isOverused = (numbers: Arithmetic) =>
      sumOf(
        members.map(({ copies, bundle }, k) =>
          numbers.of(bundle[j]).minus(endowments(numbers)[k][j]).times(numbers.of(copies)),
        ),
      ).isPositive();
    const good = economy.goodLabel(j);
    if (decide(isOverused, () => `whether the coalition owns as much of ${good} as it uses`)) {
      throw new Invalid(`evidence.members: They use more of ${good} than they own.`);
    }
  }
}
