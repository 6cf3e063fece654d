// A VPN's whole life, through nothing but the client that is generated from /openapi.json.
import * as hydrant from "./generated.js";

function check(holds: boolean, what: unknown): asserts holds {
  if (!holds) throw new Error(JSON.stringify(what));
}

export async function live(baseUrl: string, token: string) {
  Object.assign(hydrant.defaults, { baseUrl, headers: { Authorization: `Bearer ${token}` } });
  const name = "Zürich / east";
  const wait = { wait: true };
  const order: hydrant.VpnRequest = {
    name,
    sites: [
      { name: "hq", pe: "Paris", send_mbps: 400, receive_mbps: 250 },
      { name: "shop", pe: "London", send_mbps: 100, receive_mbps: 300 },
    ],
  };

  const planned = await hydrant.planVpn(order, { compare: true });
  check(planned.status === 200 && "cost" in planned.data && planned.data.cost === 400, planned);
  const created = await hydrant.createVpn(order, { ...wait, idempotencyKey: "order-1" });
  check(created.status === 201 && "state" in created.data, created);
  check(created.data.state === "active", created);

  const ifMatch = created.headers.get("ETag")!;
  const resized = await hydrant.resizeSite(name, "hq", { send_mbps: 200 }, { ...wait, ifMatch });
  check(resized.status === 200 && resized.data.plan?.cost === 300, resized);
  const refused = await hydrant.putSite(
    name,
    "hq",
    { pe: "Paris", send_mbps: 200, receive_mbps: 250 },
    { ifMatch },
  );
  check(Number(refused.status) === 412, refused);

  const depot = { pe: "Madrid", send_mbps: 20, receive_mbps: 80 };
  const joined = await hydrant.putSite(name, "depot", depot, wait);
  check(joined.status === 200 && joined.data.sites.length === 3, joined);
  const left = await hydrant.deleteSite(name, "shop", wait);
  check(left.status === 200 && left.data.realized_generation === left.data.generation, left);
  const listed = await hydrant.listVpns({ pe: "Madrid", state: "active" });
  check(listed.status === 200 && listed.data.items[0].name === name, listed);

  const deleted = await hydrant.deleteVpn(name, wait);
  check(deleted.status === 204, deleted);
  const events = await hydrant.listEvents({ vpn: name, order: "newest" });
  check(events.status === 200 && events.data.items[0].kind === "vpn.deleted", events);
}
