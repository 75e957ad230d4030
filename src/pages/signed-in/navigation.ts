/** A link in the console's navigation. */
interface Place {
  label: string;
  path: string;
  /** A name from `views/partials/icon.eta`. */
  icon?: string;
  /** A further path, at which or under which it has pages. */
  alsoAt?: string;
  parts?: Place[];
}

const CONSOLE: Place[] = [
  { label: "Overview", path: "/admin", icon: "overview" },
  { label: "Accounts", path: "/admin/accounts", icon: "user" },
  { label: "Groups", path: "/admin/groups", icon: "users" },
  { label: "Invites", path: "/admin/invites", icon: "invite" },
  { label: "Clients", path: "/admin/clients", icon: "apps", alsoAt: "/admin/client" },
  { label: "Delivery", path: "/admin/delivery", icon: "send" },
  { label: "Audit log", path: "/admin/audit", icon: "log" },
  {
    label: "Settings",
    path: "/admin/settings",
    icon: "settings",
    parts: [
      { label: "Branding", path: "/admin/settings/branding" },
      { label: "Mail", path: "/admin/settings/mail" },
      { label: "Sign-up", path: "/admin/settings/sign-up" },
      { label: "Sign-in methods", path: "/admin/settings/methods" },
      { label: "Webhooks", path: "/admin/settings/webhooks" },
      { label: "Attributes", path: "/admin/settings/attributes" },
    ],
  },
];

interface ConsoleNavigation {
  sections: Place[];
  /** The labels of the places that a page belongs to. It has none outside the console. */
  section: string | undefined;
  subsection: string | undefined;
}

export function consoleNavigation(path: string): ConsoleNavigation {
  const section = placeOf(path, CONSOLE);
  const subsection = placeOf(path, section?.parts ?? []);
  return { sections: CONSOLE, section: section?.label, subsection: subsection?.label };
}

/** The last that fits, as the first holds all the others. The router takes a path in any case. */
function placeOf(path: string, places: Place[]): Place | undefined {
  const isUnder = (top?: string): boolean => `${path.toLowerCase()}/`.startsWith(`${top}/`);
  return places.findLast((place) => isUnder(place.path) || isUnder(place.alsoAt));
}
