// Builds and parses the views' URLs. They are in the fragment, so the controller serves one page.
import { useEffect, useState } from "preact/hooks";

export interface Address {
  section: string;
  name?: string;
  query: URLSearchParams;
}

export type Query = Record<string, string | readonly string[] | undefined>;

function address(path: string, query: Query = {}): string {
  const search = new URLSearchParams();
  for (const [key, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat()) if (value) search.append(key, value);
  }
  const text = search.toString();
  return `#/${path}${text && `?${text}`}`;
}

/** Builds the URL of each view, as in `to.vpn("acme")`. */
export const to = {
  network: () => address(""),
  link: (name: string) => address(`links/${encodeURIComponent(name)}`),
  node: (name: string) => address(`nodes/${encodeURIComponent(name)}`),
  vpns: (query?: Query) => address("vpns", query),
  vpn: (name: string, query?: Query) => address(`vpns/${encodeURIComponent(name)}`, query),
  newVpn: () => address("new"),
  whatIf: (query?: Query) => address("what-if", query),
  events: (query?: Query) => address("events", query),
};

export function go(href: string): void {
  location.hash = href;
}

/** Navigates without adding a history entry, for small changes such as a typed character. */
export function replace(href: string): void {
  history.replaceState(null, "", href);
  dispatchEvent(new HashChangeEvent("hashchange"));
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function current(): Address {
  const [, section = "", name, query] =
    /^#\/([^/?]*)(?:\/([^?]+))?\/?(?:\?(.*))?$/.exec(location.hash) ?? [];
  return { section, name: name && decode(name), query: new URLSearchParams(query) };
}

/** Returns the current address, and renders again whenever it changes. */
export function useAddress(): Address {
  const [place, setPlace] = useState(current);
  useEffect(() => {
    const follow = () => setPlace(current());
    follow();
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return place;
}

/** Returns the token of a sign-in link, and removes it from the address bar and the history. */
export function takeToken(): string | undefined {
  const token = /^#token=(.+)$/.exec(location.hash)?.[1];
  if (token) history.replaceState(null, "", to.network());
  return token && decode(token);
}
