// A site as its form holds it: conversion to and from the API's types, and errors by field.
import { Problem } from "../api/client";
import { isSame } from "../api/query";
import type { Node, Site, SiteChange } from "../api/types";
import { number } from "../format";

/** The text of each field. The keys are the API's names, so that its errors can be matched. */
export interface SiteForm {
  name: string;
  pe: string;
  send_mbps: string;
  receive_mbps: string;
  role: string;
  max_send_mbps: string;
  max_receive_mbps: string;
}

export type SiteErrors = Partial<SiteForm>;

const maxMbps = 100_000_000;
export const isDecimal = (text: string) => /^\s*(\d+\.?\d*|\.\d+)\s*$/.test(text);

export function siteFormOf(site: Partial<Site>): SiteForm {
  return {
    name: site.name ?? "",
    pe: site.pe ?? "",
    send_mbps: String(site.send_mbps ?? 100),
    receive_mbps: String(site.receive_mbps ?? 100),
    role: site.role ?? "hub",
    max_send_mbps: String(site.dynamic?.max_send_mbps ?? ""),
    max_receive_mbps: String(site.dynamic?.max_receive_mbps ?? ""),
  };
}

export const isDynamic = (form: SiteForm) => form.max_send_mbps + form.max_receive_mbps !== "";

export function siteOf(form: SiteForm): Site {
  const dynamic = {
    max_send_mbps: Number(form.max_send_mbps || form.send_mbps),
    max_receive_mbps: Number(form.max_receive_mbps || form.receive_mbps),
  };
  return {
    name: form.name,
    pe: form.pe,
    send_mbps: Number(form.send_mbps),
    receive_mbps: Number(form.receive_mbps),
    role: form.role === "spoke" ? "spoke" : "hub",
    dynamic: isDynamic(form) ? dynamic : undefined,
  };
}

/** Returns the fields of `after` that differ from `before`. */
export function editsBetween<T extends object>(before: T, after: T): Partial<T> {
  const edits = Object.entries(after).filter(([key, now]) => !isSame(now, before[key as keyof T]));
  return Object.fromEntries(edits) as Partial<T>;
}

/** Returns the body of a PATCH with only the fields that the form changes in `site`. */
export function changeOf(site: Site, form: SiteForm): SiteChange {
  const patchOf = ({ send_mbps, receive_mbps, role, dynamic }: Site): SiteChange => ({
    send_mbps,
    receive_mbps,
    role,
    dynamic: dynamic ?? null,
  });
  return editsBetween(patchOf(site), patchOf(siteOf(form)));
}

function rateError(text: string, least = 0): string | undefined {
  if (!isDecimal(text)) return "Write Mbit/s as a number, such as 2500 or 0.5.";
  if (Number(text) > maxMbps) return `The limit is ${number(maxMbps)} Mbit/s.`;
  return Number(text) < least ? `A maximum cannot be below its rate, ${number(least)}.` : undefined;
}

function peError(pe: string, nodes?: Map<string, Node>): string | undefined {
  if (!pe.trim()) return "Choose a PE.";
  if (nodes && !nodes.has(pe)) return "No router has this name.";
  return nodes?.get(pe)?.role === "p" ? "This is a core router, which takes no sites." : undefined;
}

/** Returns the errors that can be found without asking the controller. */
export function check(form: SiteForm, taken: Set<string>, nodes?: Map<string, Node>): SiteErrors {
  const maximum = (text: string, rate: string) =>
    text ? rateError(text, Number(rate)) : undefined;
  const clash = taken.has(form.name) ? "Another site has this name." : undefined;
  return {
    name: form.name.trim() ? clash : "Give the site a name.",
    pe: peError(form.pe, nodes),
    send_mbps: rateError(form.send_mbps),
    receive_mbps: rateError(form.receive_mbps),
    max_send_mbps: maximum(form.max_send_mbps, form.send_mbps),
    max_receive_mbps: maximum(form.max_receive_mbps, form.receive_mbps),
  };
}

export const isValid = (errors: object) => !Object.values(errors).some(Boolean);

/** An error from the controller that is about one field. `site` is a position in the list. */
export interface FieldError {
  site?: number;
  field: string;
  message: string;
}

/** Extracts the field from a message such as "line 1: sites[2].pe: unknown node 'Pariss'". */
export function fieldErrorOf(error?: Error): FieldError | undefined {
  if (!(error instanceof Problem) || error.status !== 422) return undefined;
  const place = /^(?:line \d+: )?(?:sites\[(\d+)\]\.)?(?:\w+\.)?(\w+): (.+)$/s;
  const [, site, field, message] = place.exec(error.message) ?? [];
  if (!field || !message) return undefined;
  return { site: site === undefined ? undefined : Number(site), field, message };
}
