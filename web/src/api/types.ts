// Short names for the types that `npm run types` makes from schema/openapi.yaml.
import type { components } from "../../generated/api";

type Schemas = components["schemas"];

export type Aftermath = Schemas["Aftermath"];
export type Arc = Schemas["LinkLoad"];
export type Drain = Schemas["Drain"];
export type EventPage = Schemas["EventPage"];
export type Identity = Schemas["Identity"];
export type Link = Schemas["Link"];
export type LoggedEvent = Schemas["Event"];
export type Model = Schemas["Model"];
export type Node = Schemas["Node"];
export type Orphan = Schemas["Orphan"];
export type Outage = Required<Schemas["Outage"]>;
export type Outcome = Schemas["Outcome"];
export type ProblemDocument = Schemas["Problem"];
export type Plan = Schemas["Plan"];
export type Refusal = Schemas["Refusal"];
export type Reservation = Schemas["Reservation"];
export type SharingGroup = Schemas["SharingGroup"];
export type Site = Schemas["Site"];
export type SiteChange = Schemas["SiteChange"];
export type Summary = Schemas["Summary"];
export type Topology = Schemas["Topology"];
export type Vpn = Schemas["Vpn"];
export type VpnRequest = Schemas["VpnRequest"];
export type VpnState = Schemas["VpnState"];

export const vpnStates: VpnState[] = ["active", "signalling", "degraded", "failed", "deleting"];
