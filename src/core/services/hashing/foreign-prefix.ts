/** Before a stored hash that another system made. Apart from the schemes, which a server does not load. */
export const FOREIGN = "foreign:";
