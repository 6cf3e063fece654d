// The API calls that the dashboard makes. The compiler checks their paths, parameters and responses
// against the OpenAPI document.
import createClient from "openapi-fetch";
import type { operations, paths } from "../../generated/api";
import type {
  EventPage,
  Outage,
  ProblemDocument,
  Site,
  SiteChange,
  Vpn,
  VpnRequest,
} from "./types";

/** An error response from the controller, with its RFC 9457 problem document if it sent one. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly document?: ProblemDocument,
  ) {
    const leader = document?.leader ? ` (the leader is ${document.leader})` : "";
    super((document?.detail ?? `The controller answered with status ${status}.`) + leader);
  }
}

/** A link or a router, either of which can be drained. */
export interface Drainable {
  kind: "link" | "node";
  name: string;
}

/** A VPN with its ETag. A change that sends the ETag fails if someone else edited the VPN first. */
export interface VpnVersion {
  vpn: Vpn;
  etag: string;
}

type QueryOf<Name extends keyof operations> = NonNullable<operations[Name]["parameters"]["query"]>;
export type VpnFilter = QueryOf<"listVpnSummaries">;
export type EventFilter = QueryOf<"listEvents">;

export type Api = ReturnType<typeof connect>;

/** Returns the API's calls for one token. `onRejected` is called when a call gets a 401. */
export function connect(token: string, onRejected: () => void) {
  const { GET, POST, PUT, PATCH, DELETE } = createClient<paths>({
    baseUrl: new URL(".", location.href).href,
    headers: { Authorization: `Bearer ${token}` },
  });

  /** Returns the body of a successful response, and throws for any other outcome. */
  async function dataOf<T>(call: Promise<{ data?: T; error?: unknown; response: Response }>) {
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
  const ifMatch = ({ etag }: VpnVersion) => ({ headers: { "If-Match": etag } });
  const siteIn = (version: VpnVersion, site: string) => ({
    ...siteOf(version.vpn.name, site),
    ...ifMatch(version),
  });
  const sitePath = "/api/v1/vpns/{name}/sites/{site}";
  const drainPath = ({ kind }: Drainable) => `/api/v1/${kind}s/{name}/drain` as const;

  return {
    whoAmI: () => dataOf(GET("/api/v1/whoami")),
    summary: () => dataOf(GET("/api/v1/summary")),
    topology: () => dataOf(GET("/api/v1/topology")),
    links: () => dataOf(GET("/api/v1/links")),
    nodes: () => dataOf(GET("/api/v1/nodes")),
    agents: () => dataOf(GET("/api/v1/agents")),
    orphans: () => dataOf(GET("/api/v1/orphans")),
    events: (query: EventFilter) =>
      dataOf(GET("/api/v1/events", { params: { query } })) as Promise<EventPage>,
    stream: (signal: AbortSignal) =>
      dataOf(
        GET("/api/v1/events", {
          headers: { Accept: "text/event-stream" },
          parseAs: "stream",
          cache: "no-store",
          signal,
        }),
      ),

    vpns: (query: VpnFilter) => dataOf(GET("/api/v1/summary/vpns", { params: { query } })),
    vpnsOn: (name: string, query: QueryOf<"listVpnsOnLink">) =>
      dataOf(GET("/api/v1/links/{name}/vpns", { params: { path: { name }, query } })),
    vpn: (name: string, query: QueryOf<"getVpn">) =>
      dataOf(GET("/api/v1/vpns/{name}", { params: { path: { name }, query } })),
    vpnVersion: async (name: string): Promise<VpnVersion> => {
      const call = GET("/api/v1/vpns/{name}", named(name));
      const vpn = await dataOf(call);
      const { response } = await call;
      return { vpn, etag: response.headers.get("ETag") ?? "" };
    },
    explain: (name: string, link: string) =>
      dataOf(GET("/api/v1/vpns/{name}/links/{link}", { params: { path: { name, link } } })),
    usage: (name: string, site: string) => dataOf(GET(`${sitePath}/usage`, siteOf(name, site))),

    plan: (body: VpnRequest) =>
      dataOf(POST("/api/v1/plans", { params: { query: { compare: true } }, body })),
    planCsv: (name: string, body: string) =>
      dataOf(
        POST("/api/v1/plans", {
          params: { query: { name, request: true } },
          headers: { "Content-Type": "text/csv" },
          body,
          bodySerializer: () => body,
        }),
      ),
    whatIf: (body: Partial<Outage>) => dataOf(POST("/api/v1/what-if", { body })),

    create: (body: VpnRequest) => dataOf(POST("/api/v1/vpns", { body })),
    remove: (version: VpnVersion) =>
      dataOf(DELETE("/api/v1/vpns/{name}", { ...named(version.vpn.name), ...ifMatch(version) })),
    removeByForce: (version: VpnVersion) =>
      dataOf(
        DELETE("/api/v1/vpns/{name}", {
          params: { path: { name: version.vpn.name }, query: { force: true } },
          ...ifMatch(version),
        }),
      ),
    removeOrphan: (vpn_id: number) =>
      dataOf(DELETE("/api/v1/orphans/{vpn_id}", { params: { path: { vpn_id } } })),
    addSite: (version: VpnVersion, { name, ...body }: Site) =>
      dataOf(PUT(sitePath, { ...siteIn(version, name), body })),
    changeSite: (version: VpnVersion, site: string, body: SiteChange) =>
      dataOf(PATCH(sitePath, { ...siteIn(version, site), body })),
    removeSite: (version: VpnVersion, site: string) =>
      dataOf(DELETE(sitePath, siteIn(version, site))),
    drain: (part: Drainable) => dataOf(PUT(drainPath(part), named(part.name))),
    undrain: (part: Drainable) => dataOf(DELETE(drainPath(part), named(part.name))),
  };
}
