export interface Order<Field extends string> {
  field: Field;
  isDescending: boolean;
}

export interface PageRequest<Field extends string> {
  /** From 1. */
  page: number;
  size: number;
  sort: Order<Field>[];
}

export interface Page<Item> {
  items: Item[];
  /** On all pages. */
  total: number;
}
