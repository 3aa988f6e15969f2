/** Letters that take two columns: emoji, and the blocks of East Asian scripts and full-width forms. */
const WIDE =
  /\p{Emoji_Presentation}|\p{Emoji}\ufe0f|[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\ua960-\ua97f\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;
/** Accents and joiners, which take no column of their own. */
const INVISIBLE = /[\p{Mn}\p{Me}\p{Cf}]/gu;

/** The columns that text takes on a terminal. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    width += WIDE.test(segment) ? 2 : [...segment.replace(INVISIBLE, "")].length;
  }
  return width;
}
