// A new VPN as its form holds it: edits, validation, and conversion to a request.
import { Problem } from "../api/client";
import type { Model, Node, VpnRequest } from "../api/types";
import { blame, check, draftOf, isDecimal, isSound, siteOf } from "./site-draft";
import type { Blame, SiteDraft, SiteErrors } from "./site-draft";

export interface VpnDraft {
  name: string;
  customer: string;
  max_delay_ms: string;
  model: Model;
  sites: SiteDraft[];
}

export interface VpnErrors {
  own: Partial<Record<"name" | "customer" | "max_delay_ms", string>>;
  sites: SiteErrors[];
}

export const blank: VpnDraft = {
  name: "",
  customer: "",
  max_delay_ms: "",
  model: "vpn-specific",
  sites: [],
};

/** The name in preview requests until the user has typed one. */
export const standIn = "this VPN";

export function requestOf({ name, customer, max_delay_ms, model, sites }: VpnDraft): VpnRequest {
  return {
    name: name.trim() || standIn,
    customer: customer.trim() || undefined,
    model,
    sites: sites.map(siteOf),
    constraints: max_delay_ms ? { max_delay_ms: Number(max_delay_ms) } : undefined,
  };
}

export function withPasted(draft: VpnDraft, read: VpnRequest): VpnDraft {
  return {
    ...draft,
    name: read.name === standIn ? draft.name : read.name,
    customer: read.customer ?? draft.customer,
    model: read.model && read.model !== blank.model ? read.model : draft.model,
    sites: read.sites.map(draftOf),
  };
}

/** Removes a PE's sites if it has any, and otherwise adds one with the last site's rates. */
export function withPeToggled(draft: VpnDraft, pe: string): VpnDraft {
  const others = draft.sites.filter((site) => site.pe !== pe);
  if (others.length < draft.sites.length) return { ...draft, sites: others };
  return { ...draft, sites: [...others, { ...(others.at(-1) ?? draftOf({})), name: pe, pe }] };
}

/** Scales every hose, rounding down to a whole Mbit/s from 100 Mbit/s up, and else to a kbit/s. */
export function withHosesScaled(draft: VpnDraft, share: number): VpnDraft {
  const scale = (text: string) => {
    const kbps = Math.floor(Math.round(Number(text) * 1000) * share);
    return String(kbps >= 100_000 ? Math.floor(kbps / 1000) : kbps / 1000);
  };
  const sites = draft.sites.map((site) => ({
    ...site,
    send_mbps: scale(site.send_mbps),
    receive_mbps: scale(site.receive_mbps),
  }));
  return { ...draft, sites };
}

export function errorsOf({ max_delay_ms, sites }: VpnDraft, nodes: Map<string, Node>): VpnErrors {
  const taken = new Set<string>();
  const isDelaySound = !max_delay_ms || isDecimal(max_delay_ms);
  return {
    own: {
      name: undefined,
      customer: undefined,
      max_delay_ms: isDelaySound ? undefined : "Write a number, such as 30.",
    },
    sites: sites.map((site) => {
      const errors = check(site, taken, nodes);
      taken.add(site.name);
      return errors;
    }),
  };
}

export const areNone = ({ own, sites }: VpnErrors) => isSound(own) && sites.every(isSound);

/** Adds the controller's error to its field in `errors`. Returns the error if it has no field. */
export function place(errors: VpnErrors, error?: Error): Error | undefined {
  const isNameTaken = error instanceof Problem && error.status === 409 && !error.document?.obstacle;
  const blamed: Blame | undefined = isNameTaken
    ? { field: "name", message: error.message }
    : blame(error);
  const target = blamed?.site === undefined ? errors.own : errors.sites[blamed.site];
  if (!blamed || !target || !(blamed.field in target)) return error;
  Object.assign(target, { [blamed.field]: blamed.message });
  return undefined;
}
