// A new VPN as its form holds it: edits, validation, and conversion to a request.
import { Problem } from "../api/client";
import type { Model, Node, VpnRequest } from "../api/types";
import { fieldErrorOf, check, siteFormOf, isDecimal, isValid, siteOf } from "./site-form";
import type { FieldError, SiteForm, SiteErrors } from "./site-form";

export interface VpnForm {
  name: string;
  customer: string;
  max_delay_ms: string;
  model: Model;
  sites: SiteForm[];
}

export interface VpnErrors {
  own: Partial<Record<"name" | "customer" | "max_delay_ms", string>>;
  sites: SiteErrors[];
}

export const blank: VpnForm = {
  name: "",
  customer: "",
  max_delay_ms: "",
  model: "vpn-specific",
  sites: [],
};

/** The name in preview requests until the user has typed one. */
export const placeholderName = "this VPN";

export function requestOf({ name, customer, max_delay_ms, model, sites }: VpnForm): VpnRequest {
  return {
    name: name.trim() || placeholderName,
    customer: customer.trim() || undefined,
    model,
    sites: sites.map(siteOf),
    constraints: max_delay_ms ? { max_delay_ms: Number(max_delay_ms) } : undefined,
  };
}

export function withPasted(form: VpnForm, read: VpnRequest): VpnForm {
  return {
    ...form,
    name: read.name === placeholderName ? form.name : read.name,
    customer: read.customer ?? form.customer,
    model: read.model && read.model !== blank.model ? read.model : form.model,
    sites: read.sites.map(siteFormOf),
  };
}

/** Removes a PE's sites if it has any, and otherwise adds one with the last site's rates. */
export function withPeToggled(form: VpnForm, pe: string): VpnForm {
  const others = form.sites.filter((site) => site.pe !== pe);
  if (others.length < form.sites.length) return { ...form, sites: others };
  return { ...form, sites: [...others, { ...(others.at(-1) ?? siteFormOf({})), name: pe, pe }] };
}

/** Scales every hose, rounding down to a whole Mbit/s from 100 Mbit/s up, and else to a kbit/s. */
export function withHosesScaled(form: VpnForm, share: number): VpnForm {
  const scale = (text: string) => {
    const kbps = Math.floor(Math.round(Number(text) * 1000) * share);
    return String(kbps >= 100_000 ? Math.floor(kbps / 1000) : kbps / 1000);
  };
  const sites = form.sites.map((site) => ({
    ...site,
    send_mbps: scale(site.send_mbps),
    receive_mbps: scale(site.receive_mbps),
  }));
  return { ...form, sites };
}

export function errorsOf({ max_delay_ms, sites }: VpnForm, nodes: Map<string, Node>): VpnErrors {
  const taken = new Set<string>();
  const isDelayValid = !max_delay_ms || isDecimal(max_delay_ms);
  return {
    own: {
      name: undefined,
      customer: undefined,
      max_delay_ms: isDelayValid ? undefined : "Write a number, such as 30.",
    },
    sites: sites.map((site) => {
      const errors = check(site, taken, nodes);
      taken.add(site.name);
      return errors;
    }),
  };
}

export const hasNoErrors = ({ own, sites }: VpnErrors) => isValid(own) && sites.every(isValid);

/** Adds the controller's error to its field in `errors`. Returns the error if it has no field. */
export function attachError(errors: VpnErrors, error?: Error): Error | undefined {
  const isNameTaken = error instanceof Problem && error.status === 409 && !error.document?.obstacle;
  const fieldError: FieldError | undefined = isNameTaken
    ? { field: "name", message: error.message }
    : fieldErrorOf(error);
  const target = fieldError?.site === undefined ? errors.own : errors.sites[fieldError.site];
  if (!fieldError || !target || !(fieldError.field in target)) return error;
  Object.assign(target, { [fieldError.field]: fieldError.message });
  return undefined;
}
