import { expect, test } from "vitest";
import { hasPrivateScheme } from "./redirect-uri.ts";

test.each(["com.shop.app:/back", "operator://cb", "operations.shop.app:/back", "bravely://cb"])(
  "%s is an app's own",
  (uri) => expect(hasPrivateScheme(uri)).toBe(true),
);

test.each([
  "brave",
  "firefox",
  "firefox-focus",
  "googlechromes",
  "googlechrome-x-callback",
  "microsoft-edge",
  "Opera",
  "opera-http",
  "operagx",
  "x-safari-https",
  "intent",
])("%s opens a browser, and is no app's own", (scheme) => {
  expect(hasPrivateScheme(`${scheme}://evil.example/`)).toBe(false);
});
