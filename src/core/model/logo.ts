export const MAX_LOGO_BYTES: number = 512 * 1024;

/** How each kind begins, as Latin-1. SVG is not among them, as it can hold a script. */
const SIGNATURES = new Map([
  ["image/png", /^\x89PNG\r\n.\n.{4}IHDR/s],
  ["image/jpeg", /^\xff\xd8\xff[\xc0-\xfe]/],
  ["image/gif", /^GIF8[79]a.{7}/s],
  ["image/webp", /^RIFF.{4}WEBPVP8[ LX]/s],
]);

/** Editors may put more bytes after it. */
const END_MARKS = new Map([
  ["image/png", "IEND"],
  ["image/jpeg", "\xff\xd9"],
  ["image/gif", "\0;"],
]);

export const LOGO_TYPES: string[] = [...SIGNATURES.keys()];

/** The media type of an image that may be a logo. A file's name and declared type count for nothing. */
export function recogniseImage(content: Buffer): string | undefined {
  const start = content.toString("latin1", 0, 16);
  return LOGO_TYPES.find((type) => SIGNATURES.get(type)?.test(start));
}

/** Whether a recognised image has its end, which one that was cut short lacks. */
export function isWholeImage(content: Buffer, type: string): boolean {
  return type === "image/webp"
    ? content.length >= 8 + content.readUInt32LE(4)
    : content.includes(END_MARKS.get(type) ?? "", 0, "latin1");
}
