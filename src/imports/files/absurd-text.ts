import { OperatorError } from "../../platform/operator-error.ts";
import { LIMITS } from "../limits.ts";

/**
 * Passes text on, and throws where it runs on with nothing in it. The parsers would take minutes to
 * find that out. It counts whole chunks, which are small beside the limits.
 */
export async function* refusingAbsurd(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let [unbroken, filler, emptyLines] = [0, 0, 0];
  for await (const chunk of chunks) {
    const hasText = /[\da-z]/i.test(chunk);
    unbroken = chunk.includes("\n") || chunk.includes("}") ? 0 : unbroken + chunk.length;
    filler = hasText ? 0 : filler + chunk.length;
    emptyLines = hasText ? 0 : emptyLines + chunk.split("\n").length - 1;
    if (unbroken > LIMITS.unbroken) {
      throw new OperatorError(`has a line of over ${LIMITS.unbroken} characters`);
    }
    if (filler > LIMITS.filler) {
      throw new OperatorError(`has over ${LIMITS.filler} consecutive characters without any data`);
    }
    if (emptyLines > LIMITS.emptyLines) {
      throw new OperatorError(`has over ${LIMITS.emptyLines} empty lines in a row`);
    }
    yield chunk;
  }
}
