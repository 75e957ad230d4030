/** More work is waiting than can be done in good time. The caller may try again shortly. */
export class Overloaded extends Error {
  override name = "Overloaded";
}
