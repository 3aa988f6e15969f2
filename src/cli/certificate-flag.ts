import { type Finding, saveCertificate } from "./certificate.js";
import type { Context } from "./command.js";
import type { Setting } from "./load.js";
import { readAsWritten } from "./source.js";

/** Writes a certificate of what was found, if `--certificate` asks for one. */
export function certifyIfAsked(context: Context, { numeraire }: Setting, finding: Finding): void {
  const { flags, note } = context;
  const file = flags.text("certificate");
  if (file === undefined) return;
  const subject = {
    // The command has already said how it read the file.
    document: readAsWritten({ ...context, note() {} }),
    rebalance: flags.has("rebalance"),
    freeDisposal: flags.has("free-disposal"),
    numeraire,
  };
  note(saveCertificate(file, subject, finding));
}
