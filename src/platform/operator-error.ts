import { isAbsolute } from "node:path";

/** A mistake that the operator can fix. The command prints its message as one line, no stack. */
export class OperatorError extends Error {
  override name = "OperatorError";
}

/** The most telling text of a caught value. A failed connection can come with no message. */
export function causeOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) {
    return causeOf(error.errors[0]);
  }
  return error instanceof Error ? error.message : String(error);
}

export function unreadableFile(path: string, error: unknown): OperatorError {
  // A wrapper script or a service may have changed the folder that the operator has in mind.
  const folder = isAbsolute(path) ? "" : ` in ${process.cwd()}`;
  const cause = codeOf(error) === "ENOENT" ? `there is no such file${folder}` : causeOf(error);
  return new OperatorError(`cannot read ${path}: ${cause}`);
}

/** `place` is a file, or a position in one. */
export function overLimit(place: string, limit: number, what: string): OperatorError {
  return new OperatorError(`${place}: over the limit of ${limit.toLocaleString("en")} ${what}`);
}

/** The `code` of a system or driver error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}
