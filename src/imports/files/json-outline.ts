import { type ParsedTokenInfo, TokenType } from "@streamparser/json";
import { LIMITS, TOO_DEEP } from "../limits.ts";

/** Under which an object has its people. */
const LIST_KEYS = ["users", "federatedUsers", "Users", "data"];

/** HAL embeds a list of one as the item itself. */
const EMBEDDED_KEYS = ["ec:account", "ec:dm-account"];

/**
 * `array`: a list of people. `objects`: one object with such lists, or several pages one after the
 * other. `array of objects`: those pages in a list.
 */
export type JsonShape = "array" | "objects" | "array of objects";

export interface Outline {
  /** Ask before `pass`, and only outside a record. */
  beginsRecord(token: ParsedTokenInfo): boolean;
  /** Throws where the nesting is too deep. */
  pass(token: ParsedTokenInfo): void;
  depth(): number;
}

/** Follows where in the document a token stands. */
export function createOutline(shape: JsonShape): Outline {
  const pageDepth = shape === "array of objects" ? 2 : 1;
  /** For each list or object that is open, whether it is a list of people. */
  const open: boolean[] = [];
  let [lastText, key, table]: unknown[] = [];

  function opensList(): boolean {
    if (shape === "array") {
      return open.length === 0;
    }
    // phpMyAdmin has a page for each table.
    const isOtherTable = key === "data" && pageDepth === 2 && !/users?$/i.test(String(table));
    return isEmbedded() || (open.length === pageDepth && isAmong(LIST_KEYS) && !isOtherTable);
  }
  const isAmong = (keys: string[]): boolean => keys.some((one) => one === key);
  const isEmbedded = (): boolean => open.length === pageDepth + 1 && isAmong(EMBEDDED_KEYS);

  return {
    depth: () => open.length,
    beginsRecord: ({ token }) =>
      open.at(-1)
        ? token !== TokenType.COMMA && token !== TokenType.RIGHT_BRACKET
        : token === TokenType.LEFT_BRACE && isEmbedded(),
    pass({ token, value }: ParsedTokenInfo): void {
      if (token === TokenType.LEFT_BRACKET || token === TokenType.LEFT_BRACE) {
        if (open.push(token === TokenType.LEFT_BRACKET && opensList()) > LIMITS.nesting) {
          throw new RangeError(TOO_DEEP);
        }
      } else if (token === TokenType.RIGHT_BRACKET || token === TokenType.RIGHT_BRACE) {
        open.pop();
      } else if (token === TokenType.STRING) {
        lastText = value;
        table = key === "name" ? value : table;
      }
      key = token === TokenType.COLON ? lastText : undefined;
    },
  };
}
