/** More than any spelling of the longest password: 256 characters, of up to six units each. */
export const MAX_PILED_LENGTH = 2048;

/** Past the 30 marks in a row that UAX #15, 13, leaves room for. NFKC makes marks of the last two. */
const PILE = /[\p{M}\uFF9E\uFF9F]{31}/u;

/**
 * The one place where text from outside is normalised. That sorts each run of combining marks, in
 * time that grows with the square of its length. So a long text with a pile of them, which no
 * language has, stays as it is. It is past every limit, and its caller refuses it as such.
 */
export function normalize(text: string, form: "NFC" | "NFD" | "NFKC" | "NFKD" = "NFC"): string {
  return text.length > MAX_PILED_LENGTH && PILE.test(text) ? text : text.normalize(form);
}

/** Arabic and Persian keyboards have digits of their own, and East Asian ones wide digits and signs. */
export function withPlainDigits(text: string): string {
  // Both rows of ten begin at a multiple of 16.
  return normalize(text, "NFKC").replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) =>
    String(digit.charCodeAt(0) % 16),
  );
}
