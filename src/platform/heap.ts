import { setFlagsFromString } from "node:v8";

/**
 * On a machine with memory to spare, V8 lets the heap reach four times what is in use before it
 * collects. A process that keeps little is as fast with far less.
 */
export function limitHeapGrowth(percent: number): void {
  setUnlessGiven(/heap[-_]growing[-_]percent/, `--heap-growing-percent=${percent}`);
}

/**
 * From a burst of requests that all wait, V8 concludes that their objects live long, and makes later
 * ones in the old generation. Each then keeps its whole request alive until a full collection.
 */
export function keepRequestsYoung(): void {
  setUnlessGiven(/allocation[-_]site[-_]pretenuring/, "--no-allocation-site-pretenuring");
}

/** An operator's own flag stays. */
function setUnlessGiven(name: RegExp, flag: string): void {
  if (!process.execArgv.some((given) => name.test(given))) {
    setFlagsFromString(flag);
  }
}
