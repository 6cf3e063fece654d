// The calls that the dashboard makes. Paths, parameters and answers are checked against the
// OpenAPI document by the compiler.
import createClient from "openapi-fetch";
import type { operations, paths } from "../../generated/api";
import type { EventPage, Outage, ProblemDocument, Site, VpnRequest } from "./types";

export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly document?: ProblemDocument,
  ) {
    const leader = document?.leader ? ` (the leader is ${document.leader})` : "";
    super((document?.detail ?? `The controller answered with status ${status}.`) + leader);
  }
}

export interface Part {
  kind: "link" | "node";
  name: string;
}

type QueryOf<Name extends keyof operations> = NonNullable<operations[Name]["parameters"]["query"]>;
export type VpnFilter = QueryOf<"listVpnSummaries">;
export type EventFilter = QueryOf<"listEvents">;

export type Api = ReturnType<typeof connect>;

export function connect(token: string, onRejected: () => void) {
  const { GET, POST, PUT, PATCH, DELETE } = createClient<paths>({
    baseUrl: new URL(".", location.href).href,
    headers: { Authorization: `Bearer ${token}` },
  });

  async function answer<T>(call: Promise<{ data?: T; error?: unknown; response: Response }>) {
    const { data, error, response } = await call.catch(() => {
      throw new Error("The controller cannot be reached.");
    });
    if (response.ok) return data as T;
    if (response.status === 401) onRejected();
    const isDocument = typeof error === "object" && error !== null && "detail" in error;
    throw new Problem(response.status, isDocument ? (error as ProblemDocument) : undefined);
  }

  const named = (name: string) => ({ params: { path: { name } } });
  const siteOf = (name: string, site: string) => ({ params: { path: { name, site } } });
  const sitePath = "/api/v1/vpns/{name}/sites/{site}";
  const drainPath = ({ kind }: Part) => `/api/v1/${kind}s/{name}/drain` as const;

  return {
    whoAmI: () => answer(GET("/api/v1/whoami")),
    summary: () => answer(GET("/api/v1/summary")),
    topology: () => answer(GET("/api/v1/topology")),
    links: () => answer(GET("/api/v1/links")),
    nodes: () => answer(GET("/api/v1/nodes")),
    events: (query: EventFilter) =>
      answer(GET("/api/v1/events", { params: { query } })) as Promise<EventPage>,
    stream: (signal: AbortSignal) =>
      answer(
        GET("/api/v1/events", {
          headers: { Accept: "text/event-stream" },
          parseAs: "stream",
          cache: "no-store",
          signal,
        }),
      ),

    vpns: (query: VpnFilter) => answer(GET("/api/v1/summary/vpns", { params: { query } })),
    vpnsOn: (name: string, query: QueryOf<"listVpnsOnLink">) =>
      answer(GET("/api/v1/links/{name}/vpns", { params: { path: { name }, query } })),
    vpn: (name: string, query: QueryOf<"getVpn">) =>
      answer(GET("/api/v1/vpns/{name}", { params: { path: { name }, query } })),
    explain: (name: string, link: string) =>
      answer(GET("/api/v1/vpns/{name}/links/{link}", { params: { path: { name, link } } })),
    usage: (name: string, site: string) => answer(GET(`${sitePath}/usage`, siteOf(name, site))),

    plan: (body: VpnRequest) =>
      answer(POST("/api/v1/plans", { params: { query: { compare: true } }, body })),
    planCsv: (name: string, body: string) =>
      answer(
        POST("/api/v1/plans", {
          params: { query: { name, request: true } },
          headers: { "Content-Type": "text/csv" },
          body,
          bodySerializer: () => body,
        }),
      ),
    whatIf: (body: Partial<Outage>) => answer(POST("/api/v1/what-if", { body })),

    create: (body: VpnRequest) => answer(POST("/api/v1/vpns", { body })),
    remove: (name: string) => answer(DELETE("/api/v1/vpns/{name}", named(name))),
    addSite: (vpn: string, { name, ...body }: Site) =>
      answer(PUT(sitePath, { ...siteOf(vpn, name), body })),
    changeSite: (vpn: string, { name, dynamic, ...rest }: Site) =>
      answer(
        PATCH(sitePath, { ...siteOf(vpn, name), body: { ...rest, dynamic: dynamic ?? null } }),
      ),
    removeSite: (vpn: string, site: string) => answer(DELETE(sitePath, siteOf(vpn, site))),
    drain: (part: Part) => answer(PUT(drainPath(part), named(part.name))),
    undrain: (part: Part) => answer(DELETE(drainPath(part), named(part.name))),
  };
}
