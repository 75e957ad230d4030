import type { Format } from "../format-names.ts";
import { nestedFields, notesOnUnread } from "../left-behind.ts";
import { auth0 } from "./auth0.ts";
import { clerk } from "./clerk.ts";
import { cognito } from "./cognito.ts";
import { django } from "./django.ts";
import { entrecode } from "./entrecode.ts";
import { firebase } from "./firebase.ts";
import { htpasswd } from "./htpasswd.ts";
import { keycloak } from "./keycloak.ts";
import { okta } from "./okta.ts";
import type { Source } from "./source.ts";
import { supabase } from "./supabase.ts";
import { authJs, betterAuth } from "./user-and-account.ts";
import { wordpress } from "./wordpress.ts";

export const SOURCES: Record<Format, Source> = {
  auth0,
  authelia: {
    remark: () => "Authelia keeps second factors in its database, so those are left behind.",
  },
  authjs: authJs,
  "better-auth": betterAuth,
  clerk,
  cognito,
  django,
  entrecode,
  firebase,
  htpasswd,
  keycloak,
  okta,
  supabase,
  wordpress,
  csv: {
    isUnknown: () => true,
    complete: (person, { fields }) =>
      void person.notes.push(...notesOnUnread(nestedFields(fields), person)),
  },
  // Its lines are accounts already, and are not read by their columns.
  foyer: {},
};
