import { ACCOUNT_FORMS } from "./account-forms.ts";
import { ACCOUNT_SUPPORT_FORMS } from "./account-support-forms.ts";
import { CONSOLE_FORMS } from "./console-forms.ts";
import { DELIVERY_FORMS } from "./delivery-forms.ts";
import { DIRECTORY_FORMS } from "./directory-forms.ts";
import { METHOD_FORMS } from "./method-forms.ts";
import { SETTINGS_FORMS } from "./settings-forms.ts";
import { SUPPORT_FORMS } from "./support-forms.ts";
import { VISITOR_FORMS } from "./visitor-forms.ts";

/**
 * Every form that Foyer shows. `every-form.spec.ts` sends each as people do, and
 * `forms-listed.test.ts` fails on a route that takes a form and is missing here.
 *
 * - `route` is where it posts to, and `name` tells two forms of one route apart.
 * - `env` are the settings that it needs. With `isAlone`, it gets an installation of its own.
 * - `prepare` sets the scene, and returns the form's `address`, its `fields` and its `button`.
 *   `reach` leads on from that address to the form, if it has none of its own.
 * - `done` is what the page after it says.
 */
export const FORMS = [
  ...VISITOR_FORMS,
  ...METHOD_FORMS,
  ...ACCOUNT_FORMS,
  ...CONSOLE_FORMS,
  ...ACCOUNT_SUPPORT_FORMS,
  ...DELIVERY_FORMS,
  ...SETTINGS_FORMS,
  ...DIRECTORY_FORMS,
  ...SUPPORT_FORMS,
];
