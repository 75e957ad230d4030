// What a person calls themselves, or a passkey. Unlike a username, it identifies nothing.

export const MAX_NAME_LENGTH = 200;

export function isName(text: string): boolean {
  return text.length <= MAX_NAME_LENGTH && !/\p{Cc}/u.test(text);
}

/** For a name from another system, whose owner is not there to correct it. */
export function tidyName(given: string): string | undefined {
  const printable = given.replace(/\p{Cc}+/gu, " ").trim();
  return printable.slice(0, MAX_NAME_LENGTH).toWellFormed() || undefined;
}
