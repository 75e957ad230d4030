import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import { OperatorError } from "../platform/operator-error.ts";
import { KB, readStandardInput } from "../platform/read-bytes.ts";
import { decodeText } from "../platform/text-file.ts";

/** No request could carry a longer one. */
const MAX_BYTES = 64 * KB;

/** From standard input. The line break that `echo` or a file ends with is not part of it. */
export async function readPassword(prompt = "Password"): Promise<string> {
  if (process.stdin.isTTY) {
    return askUnseen(`${prompt}: `);
  }
  const bytes = await readStandardInput(MAX_BYTES);
  const password = decodeText(bytes, "standard input").replace(/\n$/, "");
  if (password.includes("\n")) {
    throw new OperatorError("the password on standard input has more than one line");
  }
  return password;
}

async function askUnseen(prompt: string): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  process.stderr.write(prompt);
  try {
    return await terminal.question("");
  } catch {
    throw new OperatorError("no password was given");
  } finally {
    terminal.close();
    process.stderr.write("\n");
  }
}
