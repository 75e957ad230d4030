import { pathOf } from "./api.ts";
import { find, formOn } from "./session.ts";

/** Whether a browser's sign-in does for a sensitive change. */
export async function isFresh(browser) {
  return (await browser.get("/account/email")).status === 200;
}

/** The values that a browser would send for a page's form. */
export function valuesOn(page) {
  const values = {};
  const attribute = (tag, name) => find({ text: tag }, new RegExp(`\\s${name}="([^"]*)"`));
  for (const [tag] of page.text.matchAll(/<input[^>]*>/g)) {
    const [name, value = ""] = [attribute(tag, "name"), attribute(tag, "value")];
    const isBox = attribute(tag, "type") === "checkbox";
    values[name] = isBox
      ? [...(values[name] ?? []), ...(/\schecked/.test(tag) ? [value] : [])]
      : value;
  }
  for (const [whole, tag] of page.text.matchAll(/(<textarea[^>]*>).*?<\/textarea>/gs)) {
    const text = find({ text: whole }, />\n?(.*)<\/textarea>/s);
    values[attribute(tag, "name")] = text.replaceAll("\n", "\r\n");
  }
  for (const [whole, tag] of page.text.matchAll(/(<select[^>]*>).*?<\/select>/gs)) {
    values[attribute(tag, "name")] = attribute(
      /<option[^>]*selected/.exec(whole)?.[0] ?? whole,
      "value",
    );
  }
  return values;
}

/** Sends the form of a page that was fetched earlier, with some fields edited. */
export function sendForm(browser, page, edits = {}) {
  return browser.post(pathOf(formOn(page)), { ...valuesOn(page), ...edits });
}

/** Makes a group in the console, and returns its ID. */
export async function newGroup(admin, name) {
  const { location } = await admin.post("/admin/groups/new", { name });
  return /groups\/([\w-]+)/.exec(location)[1];
}
