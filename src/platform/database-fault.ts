import { causeOf } from "./operator-error.ts";

/** The database could not be reached, or failed a statement. Carries no query values. */
export class DatabaseFault extends Error {
  override name = "DatabaseFault";

  constructor(driverError: unknown) {
    super(causeOf(driverError));
  }
}
