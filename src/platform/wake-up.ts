/** Lets a background loop sleep until there is work. A call while it is awake is not lost. */
export interface WakeUp {
  call(): void;
  /** Resolves at the next call, or after `milliseconds`. */
  wait(milliseconds: number): Promise<void>;
}

export function createWakeUp(): WakeUp {
  let wasCalled = false;
  let wake: (() => void) | undefined;

  return {
    call(): void {
      wasCalled = true;
      wake?.();
    },

    async wait(milliseconds: number): Promise<void> {
      if (!wasCalled) {
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => {
          wake = resolve;
          timer = setTimeout(resolve, milliseconds);
        });
        clearTimeout(timer);
      }
      wasCalled = false;
    },
  };
}
