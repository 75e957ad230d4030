import { codeOf, OperatorError } from "../../platform/operator-error.ts";
import { detectEncoding } from "../../platform/text-file.ts";

/** By a file's first four bytes. */
const NOT_TEXT: Record<string, string> = {
  "504b0304": "is a ZIP or Excel file; unpack it, or save it as CSV",
  d0cf11e0: "is an Excel file; save it as CSV",
  "5047444d": `is a pg_dump archive; make it plain SQL with: pg_restore --data-only --schema=auth --file=auth.sql FILE`,
  "53514c69": `is an SQLite database; save its table of users with: sqlite3 -csv -header FILE 'select * from "user"' > users.csv`,
};

/**
 * Reads the whole file, so that no row goes in before a fault in its bytes is known. The message of
 * an OperatorError from here goes after the file's name.
 */
export async function chooseEncoding(
  start: Buffer,
  given: string | undefined,
  decode: (encoding: string) => AsyncIterable<string>,
): Promise<{ encoding: string; isAssumed: boolean }> {
  const notText = NOT_TEXT[start.toString("hex", 0, 4)];
  if (notText) {
    throw new OperatorError(notText);
  }
  const encoding = given ?? detectEncoding(start);
  if (await fits(decode(encoding))) {
    return { encoding, isAssumed: false };
  }
  if (given || encoding !== "utf-8") {
    throw new OperatorError(`is not valid ${encoding}`);
  }
  if (await fits(decode("windows-1252"), IMPLAUSIBLE)) {
    return { encoding: "windows-1252", isAssumed: true };
  }
  throw new OperatorError(
    "is neither UTF-8 nor plainly Windows-1252; save it as UTF-8, or name its --encoding",
  );
}

/** What UTF-8, another script or another code page looks like when it is read as Windows-1252. */
const IMPLAUSIBLE =
  /[\x80-\x9F]|[Â-Å][^\0-\x7F]|[^\0-\x7F]{4}|\p{L}[‚ƒ„†‡ˆ‰‹Ÿ¡-³¹¼-¿]\p{L}|\p{Ll}[ŽŠŒ]/u;

async function fits(texts: AsyncIterable<string>, implausible?: RegExp): Promise<boolean> {
  try {
    for await (const text of texts) {
      if (implausible?.test(text)) {
        return false;
      }
    }
    return true;
  } catch (error) {
    if (codeOf(error) === "ERR_ENCODING_INVALID_ENCODED_DATA") {
      return false;
    }
    throw error;
  }
}
