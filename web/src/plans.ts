// Collects what a VPN reserves, from its main plan and from the plans of its islands.
import type { Plan, Reservation, Vpn } from "./api/types";

export function plansOf({ plan, islands = [] }: Vpn): Plan[] {
  return [plan, ...islands.map((island) => island.plan)].flatMap((each) => each ?? []);
}

export function reservationsOf(vpn: Vpn): Reservation[] {
  return plansOf(vpn).flatMap((plan) => plan.reservations);
}
