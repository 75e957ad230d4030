import { readAuth0 } from "./auth0.ts";
import { readBetterAuth } from "./better-auth.ts";
import { readDjango } from "./django.ts";
import { readFirebase } from "./firebase.ts";
import { readKeycloak } from "./keycloak.ts";
import type { Format } from "./names.ts";
import type { ReadPerson } from "./reading.ts";
import { readSpreadsheet } from "./spreadsheet.ts";
import { readSupabase } from "./supabase.ts";

export const READERS: Record<Exclude<Format, "foyer">, ReadPerson> = {
  auth0: readAuth0,
  keycloak: readKeycloak,
  firebase: readFirebase,
  supabase: readSupabase,
  django: readDjango,
  "better-auth": readBetterAuth,
  csv: readSpreadsheet,
};
