// Formats numbers and times for display, and has two small helpers for lists.

const exact = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });
const calendar = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });

/** Formats with up to three decimals. */
export const number = (value: number) => exact.format(value);
/** Formats with three significant digits. */
export const roughly = (value: number) => rounded.format(value);
/** Drops the decimals that do not matter, such as those of a dynamic hose, to save space. */
export const tersely = (value: number) =>
  value < 100 ? roughly(value) : number(Math.round(value));
/** Formats with a suffix, as in "12.3K". */
export const briefly = (value: number) => compact.format(value);

export function rateParts(mbps: number): [amount: string, unit: string] {
  if (mbps >= 999_500) return [roughly(mbps / 1e6), "Tbit/s"];
  if (mbps >= 999.5) return [roughly(mbps / 1e3), "Gbit/s"];
  return [roughly(mbps), "Mbit/s"];
}

export const rate = (mbps: number) => rateParts(mbps).join("\u00a0");

/** Formats a share. Rounding never makes a used link look idle, or one with room look full. */
export function percent(share: number): string {
  if (share > 0 && share < 0.01) return "<1%";
  return `${share < 1 ? Math.min(99, Math.round(share * 100)) : Math.round(share * 100)}%`;
}

export const count = (n: number, noun: string) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

/** Formats a time of day, with its date unless that is today. */
export function timestamp(iso: string): string {
  const time = new Date(iso);
  const isToday = time.toDateString() === new Date().toDateString();
  return isToday ? clock.format(time) : `${calendar.format(time)} ${clock.format(time)}`;
}

export function sum<T>(items: readonly T[], value: (item: T) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

export function groupBy<T>(items: Iterable<T>, key: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(key(item));
    if (group) group.push(item);
    else groups.set(key(item), [item]);
  }
  return groups;
}
