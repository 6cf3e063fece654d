openapi: 3.1.0
info:
  title: Hydrant
  version: "1"
  license: {name: Apache-2.0, identifier: Apache-2.0}
  description: >-
    Plans, books and signals hose-model VPNs. Rates are Mbit/s, rounded to the nearest kbit/s, and
    times are UTC. Errors are RFC 9457 problem documents. An unknown field or query parameter is
    refused. An operation's `x-role` is the least role that may call it; `x-customers` marks those
    that are open to a token confined to one customer.
servers: [{url: /}]
security: [{token: []}]
tags:
  - {name: VPNs, description: "Orders, and what became of them."}
  - {name: Dynamic hoses, description: Hoses that follow their traffic.}
  - {name: Planning, description: Questions that book nothing.}
  - {name: Network, description: "The backbone, its bookings and its maintenance."}
  - {name: Watching, description: "Events, totals, exports and health."}
  - {name: Access, description: Tokens.}

# Each status is spelt out, as some generators of clients cannot read a range.
x-problems:
  any: &problems
    "400": {$ref: "#/components/responses/Malformed"}
    "401": {$ref: "#/components/responses/Unauthorized"}
    "403": {$ref: "#/components/responses/Forbidden"}
    "404": {$ref: "#/components/responses/NotFound"}
    "422": {$ref: "#/components/responses/Invalid"}
  change: &change-problems
    <<: *problems
    "409": {$ref: "#/components/responses/Conflict"}
    "412": {$ref: "#/components/responses/Outdated"}
    "413": {$ref: "#/components/responses/TooLarge"}
    "503": {$ref: "#/components/responses/Unavailable"}

paths:
  /api/v1/vpns:
    post:
      operationId: createVpn
      tags: [VPNs]
      summary: Create a VPN, or several
      description: >-
        Answers once the VPN is admitted and durable. A list, or a CSV or L3SM request of several
        VPNs, is created whole or not at all, and is answered by `items`.
      x-role: operator
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/routes"
        - $ref: "#/components/parameters/defaultName"
        - $ref: "#/components/parameters/sitePe"
        - name: Idempotency-Key
          in: header
          description: For 24 hours, a repeat of the request with this key creates nothing more.
          schema: {type: string}
      requestBody: {$ref: "#/components/requestBodies/Vpns"}
      responses:
        "201":
          description: Admitted.
          headers:
            ETag: {$ref: "#/components/headers/ETag"}
            Location: {description: The path of a single VPN., schema: {type: string}}
          content:
            application/json:
              schema:
                oneOf: [$ref: "#/components/schemas/Vpn", $ref: "#/components/schemas/CreatedVpns"]
        <<: *change-problems
    get:
      operationId: listVpns
      tags: [VPNs]
      summary: List whole VPNs, by name
      x-role: viewer
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/state"
        - $ref: "#/components/parameters/unconfirmed"
        - $ref: "#/components/parameters/pe"
        - $ref: "#/components/parameters/link"
        - $ref: "#/components/parameters/customer"
        - $ref: "#/components/parameters/search"
        - $ref: "#/components/parameters/routes"
      responses:
        "200":
          description: One page.
          content: {application/json: {schema: {$ref: "#/components/schemas/VpnPage"}}}
        <<: *problems

  /api/v1/vpns/{name}:
    parameters: [$ref: "#/components/parameters/vpnName"]
    get:
      operationId: getVpn
      tags: [VPNs]
      summary: Read a VPN
      x-role: viewer
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/routes"
        - {name: from, in: query, description: Only the routes from this site., schema: {type: string}}
        - {name: to, in: query, description: Only the routes to this site., schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Vpn"}
        <<: *problems
    put:
      operationId: replaceVpn
      tags: [VPNs]
      summary: Change a VPN
      description: >-
        What a read returned may be sent back. The VPN keeps what CSV or L3SM has no place for, and
        its customer unless the body names one; `notes` says what was kept. A change that fails
        leaves the VPN as it was.
      x-role: operator
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/routes"
        - $ref: "#/components/parameters/sitePe"
        - $ref: "#/components/parameters/ifMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/VpnRequest"}
            examples: {acme: {$ref: "#/components/examples/acme"}}
          text/csv: {schema: {type: string}}
          application/yang-data+json: {schema: {type: object}}
          application/yang-data+xml: {schema: {type: string}}
      responses: &changed
        "200": {$ref: "#/components/responses/Vpn"}
        <<: *change-problems
    delete:
      operationId: deleteVpn
      tags: [VPNs]
      summary: Delete a VPN
      description: It stays booked, as `deleting`, until the routers confirm its teardown.
      x-role: operator
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/routes"
        - $ref: "#/components/parameters/ifMatch"
        - name: force
          in: query
          description: >-
            For an admin only. Releases the VPN after at most 10 s, whether or not routers confirm
            its teardown. What they still hold becomes an orphan.
          schema: {type: boolean}
      responses:
        "202": {$ref: "#/components/responses/Vpn"}
        "204": {description: "It is gone (with `wait` or `force`)."}
        <<: *change-problems

  /api/v1/vpns/{name}/sites/{site}:
    parameters:
      - $ref: "#/components/parameters/vpnName"
      - $ref: "#/components/parameters/siteName"
    put:
      operationId: putSite
      tags: [VPNs]
      summary: Add a site, or replace it
      x-role: operator
      x-customers: true
      parameters: &changing
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/routes"
        - $ref: "#/components/parameters/ifMatch"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/SiteChange"
                - {type: object, required: [pe, send_mbps, receive_mbps]}
            example: {pe: Madrid, send_mbps: 20, receive_mbps: 80}
      responses: *changed
    patch:
      operationId: resizeSite
      tags: [VPNs]
      summary: Resize a site's hose
      x-role: operator
      x-customers: true
      parameters: *changing
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SiteChange"}
            example: {send_mbps: 150}
      responses: *changed
    delete:
      operationId: deleteSite
      tags: [VPNs]
      summary: Remove a site
      x-role: operator
      x-customers: true
      parameters: *changing
      responses: *changed

  /api/v1/vpns/{name}/sites/{site}/usage:
    parameters:
      - $ref: "#/components/parameters/vpnName"
      - $ref: "#/components/parameters/siteName"
    get:
      operationId: getUsage
      tags: [Dynamic hoses]
      summary: Read a site's recent traffic and hoses
      x-role: viewer
      x-customers: true
      responses:
        "200":
          description: The last 360 samples that this controller has heard, the oldest first.
          content: {application/json: {schema: {$ref: "#/components/schemas/Usage"}}}
        <<: *problems
    post:
      operationId: reportUsage
      tags: [Dynamic hoses]
      summary: Report a dynamic site's traffic, and have its hose sized
      x-role: operator
      x-customers: true
      parameters: [$ref: "#/components/parameters/wait"]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Sample"}
            example: {send_mbps: 180, receive_mbps: 320}
      responses:
        "200":
          description: The hose as it is now admitted.
          content: {application/json: {schema: {$ref: "#/components/schemas/Sizing"}}}
        <<: *change-problems

  /api/v1/vpns/{name}/usage:
    parameters: [$ref: "#/components/parameters/vpnName"]
    post:
      operationId: reportVpnUsage
      tags: [Dynamic hoses]
      summary: Report the traffic of many sites, as one change
      x-role: operator
      x-customers: true
      parameters: [$ref: "#/components/parameters/wait"]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [items]
              properties:
                items:
                  type: array
                  maxItems: 4096
                  items: {$ref: "#/components/schemas/SiteSample"}
            example: {items: [{site: shop, send_mbps: 180, receive_mbps: 320}]}
      responses:
        "200":
          description: For each sample, the hose as it is now admitted.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties: {items: {type: array, items: {$ref: "#/components/schemas/Sizing"}}}
        <<: *change-problems

  /api/v1/vpns/{name}/sites/{site}/key:
    parameters:
      - $ref: "#/components/parameters/vpnName"
      - $ref: "#/components/parameters/siteName"
    get:
      operationId: getSiteKey
      tags: [Dynamic hoses]
      summary: Read the file that a site's `hydrant ce` needs
      x-role: operator
      x-customers: true
      responses:
        "200":
          description: It holds the site's secret key.
          content: {application/json: {schema: {$ref: "#/components/schemas/SiteKey"}}}
        <<: *problems
    post:
      operationId: replaceSiteKey
      tags: [Dynamic hoses]
      summary: Give a site a new key
      description: The old key stops working at once. The VPN's routes and ETag stay as they are.
      x-role: operator
      x-customers: true
      responses:
        "200":
          description: The file with the new key.
          content: {application/json: {schema: {$ref: "#/components/schemas/SiteKey"}}}
        <<: *change-problems

  /api/v1/vpns/{name}/links/{link}:
    get:
      operationId: explainReservation
      tags: [VPNs]
      summary: Say why a VPN holds what it does on a link
      x-role: viewer
      parameters:
        - $ref: "#/components/parameters/vpnName"
        - {name: link, in: path, required: true, schema: {type: string}, example: par-lon}
      responses:
        "200":
          description: The hoses behind each reservation. There are none on a link that it avoids.
          content: {application/json: {schema: {$ref: "#/components/schemas/Explanation"}}}
        <<: *problems

  /api/v1/vpns/{name}/l3sm:
    get:
      operationId: getVpnAsL3sm
      tags: [VPNs]
      summary: Read a VPN as ietf-l3vpn-svc (RFC 8299)
      x-role: viewer
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/vpnName"
        - name: format
          in: query
          description: Without it, XML if the Accept header asks for XML, and otherwise JSON.
          schema: {type: string, enum: [json, xml]}
      responses:
        "200":
          description: The VPN.
          headers: {ETag: {$ref: "#/components/headers/ETag"}}
          content:
            application/yang-data+json: {schema: {type: object}}
            application/yang-data+xml: {schema: {type: string}}
        <<: *problems

  /api/v1/vpns/{name}/reoptimize:
    parameters: [$ref: "#/components/parameters/vpnName"]
    post:
      operationId: reoptimizeVpn
      tags: [VPNs]
      summary: Move a VPN to better routes, if there are any
      x-role: operator
      parameters: *changing
      responses: *changed

  /api/v1/reoptimize:
    post:
      operationId: reoptimizeAll
      tags: [VPNs]
      summary: Move every VPN that has better routes
      x-role: operator
      parameters: [$ref: "#/components/parameters/wait"]
      responses:
        "200":
          description: Those that move.
          content:
            application/json:
              schema:
                type: object
                required: [moved]
                properties: {moved: {$ref: "#/components/schemas/Names"}}
        <<: *change-problems

  /api/v1/plans:
    post:
      operationId: planVpn
      tags: [Planning]
      summary: Plan against today's bookings
      description: A list is planned in order, as if each were admitted, and is answered by a list.
      x-role: viewer
      parameters:
        - $ref: "#/components/parameters/routes"
        - $ref: "#/components/parameters/defaultName"
        - $ref: "#/components/parameters/sitePe"
        - {name: compare, in: query, description: Adds each model's cost., schema: {type: boolean}}
        - {name: request, in: query, description: Adds each VPN as it was read., schema: {type: boolean}}
        - name: objective
          in: query
          description: "`cost` takes the cheapest plan that fits; `balance` keeps room for later VPNs."
          schema: {type: string, enum: [balance, cost]}
      requestBody: {$ref: "#/components/requestBodies/Vpns"}
      responses:
        "200":
          description: The plan, or the refusal.
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Outcome"
                  - {type: array, items: {$ref: "#/components/schemas/Outcome"}}
        <<: *problems
        "413": {$ref: "#/components/responses/TooLarge"}

  /api/v1/what-if:
    post:
      operationId: whatIf
      tags: [Planning]
      summary: Say what a failure would do
      description: With nothing named, `failures` ranks every single failure, the worst first.
      x-role: viewer
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Outage"}
            example: {links: [par-lon]}
      responses:
        "200":
          description: Who would move, and who would be stranded.
          content: {application/json: {schema: {$ref: "#/components/schemas/Aftermath"}}}
        <<: *change-problems

  /api/v1/topology:
    get:
      operationId: getTopology
      tags: [Network]
      summary: Read the topology
      x-role: viewer
      responses:
        "200": {$ref: "#/components/responses/Topology"}
        <<: *problems
    put:
      operationId: replaceTopology
      tags: [Network]
      summary: Replace the topology
      description: >-
        Takes any format that `hydrant topology convert` reads. VPNs move off what is taken away;
        if one cannot, nothing changes, and the 409 names it in `vpns`.
      x-role: admin
      parameters:
        - $ref: "#/components/parameters/wait"
        - name: capacity
          in: query
          description: Mbit/s, for links whose file gives none.
          schema: {$ref: "#/components/schemas/Rate"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/TopologyRequest"}
            example:
              name: pair
              nodes: [{name: Paris}, {name: London}]
              links: [{name: par-lon, a: Paris, b: London, capacity_mbps: 20000}]
          application/octet-stream: {schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Topology"}
        <<: *change-problems

  /api/v1/links:
    get:
      operationId: listLinks
      tags: [Network]
      summary: List what is booked on each direction of each link
      x-role: viewer
      responses:
        "200":
          description: Every direction.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties: {items: {type: array, items: {$ref: "#/components/schemas/LinkLoad"}}}
        <<: *problems

  /api/v1/links/{name}/vpns:
    get:
      operationId: listVpnsOnLink
      tags: [Network]
      summary: List the VPNs that are booked on a link
      x-role: viewer
      parameters:
        - $ref: "#/components/parameters/linkName"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
      responses:
        "200":
          description: One page, by name.
          content: {application/json: {schema: {$ref: "#/components/schemas/BookingPage"}}}
        <<: *problems

  /api/v1/links/{name}/drain:
    parameters:
      - $ref: "#/components/parameters/linkName"
      - $ref: "#/components/parameters/wait"
    put:
      operationId: drainLink
      tags: [Network]
      summary: Move VPNs off a link, and keep new ones off it
      x-role: operator
      responses: &drained
        "200":
          description: Its new state.
          content: {application/json: {schema: {$ref: "#/components/schemas/Drain"}}}
        <<: *change-problems
    delete:
      operationId: undrainLink
      tags: [Network]
      summary: Give a link back
      x-role: operator
      responses: *drained

  /api/v1/nodes:
    get:
      operationId: listNodes
      tags: [Network]
      summary: List the nodes, and which are drained
      x-role: viewer
      responses:
        "200":
          description: Every node.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required: [node, drained]
                      properties: {node: {type: string}, drained: {type: boolean}}
        <<: *problems

  /api/v1/nodes/{name}/drain:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}, example: Paris}
      - $ref: "#/components/parameters/wait"
    put:
      operationId: drainNode
      tags: [Network]
      summary: Move VPNs off a node's links
      x-role: operator
      responses: *drained
    delete:
      operationId: undrainNode
      tags: [Network]
      summary: Give a node back
      x-role: operator
      responses: *drained

  /api/v1/agents:
    get:
      operationId: listAgents
      tags: [Network]
      summary: List the agents that are connected
      x-role: viewer
      responses:
        "200":
          description: Every agent.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties: {items: {type: array, items: {$ref: "#/components/schemas/Agent"}}}
        <<: *problems

  /api/v1/orphans:
    get:
      operationId: listOrphans
      tags: [Network]
      summary: List the VPNs that routers hold and the controller does not know
      description: Only the leader knows them. The ledger does not count their bandwidth.
      x-role: viewer
      responses:
        "200":
          description: All of them, by `vpn_id`.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties: {items: {type: array, items: {$ref: "#/components/schemas/Orphan"}}}
        "503": {$ref: "#/components/responses/Unavailable"}
        <<: *problems

  /api/v1/orphans/{vpn_id}:
    parameters: [{name: vpn_id, in: path, required: true, schema: {type: integer}, example: 4711}]
    delete:
      operationId: deleteOrphan
      tags: [Network]
      summary: Tear an orphan down
      x-role: operator
      parameters: [$ref: "#/components/parameters/wait"]
      responses:
        "202":
          description: Its teardown has begun.
          content: {application/json: {schema: {$ref: "#/components/schemas/Orphan"}}}
        "204": {description: "It is gone (with `wait`)."}
        "503": {$ref: "#/components/responses/Unavailable"}
        <<: *problems

  /api/v1/events:
    get:
      operationId: listEvents
      tags: [Watching]
      summary: Read or follow who changed what, and what the network did
      description: >-
        The latest 100,000 are kept (`serve --keep-events`). With `Accept: text/event-stream` the
        answer is a stream of unnamed server-sent events, each an `Event` with its `id`. It starts
        after `Last-Event-ID`, else after `after`, else now. An event named `gap` says that some
        were no longer kept, and a comment comes at least every 15 s.
      x-role: viewer
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/limit"
        - name: after
          in: query
          description: The last page's `next`.
          schema: {type: integer, minimum: 0}
        - {name: order, in: query, schema: {type: string, enum: [oldest, newest], default: oldest}}
        - {name: vpn, in: query, description: Only those about this VPN., schema: {type: string}}
        - {name: link, in: query, description: Only those about this link., schema: {type: string}}
        - name: kind
          in: query
          description: Only those whose kind starts so.
          schema: {type: string}
          example: vpn.
        - {name: Last-Event-ID, in: header, schema: {type: integer, minimum: 0}}
      responses:
        "200":
          description: One page, or the stream.
          content:
            application/json: {schema: {$ref: "#/components/schemas/EventPage"}}
            text/event-stream: {schema: {type: string}}
        <<: *problems
        "503": {$ref: "#/components/responses/Unavailable"}

  /api/v1/summary:
    get:
      operationId: getSummary
      tags: [Watching]
      summary: Read the totals
      x-role: viewer
      responses:
        "200":
          description: The totals.
          content: {application/json: {schema: {$ref: "#/components/schemas/Summary"}}}
        <<: *problems

  /api/v1/summary/vpns:
    get:
      operationId: listVpnSummaries
      tags: [Watching]
      summary: List VPNs in one line each, by name
      x-role: viewer
      x-customers: true
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/after"
        - $ref: "#/components/parameters/state"
        - $ref: "#/components/parameters/unconfirmed"
        - $ref: "#/components/parameters/pe"
        - $ref: "#/components/parameters/link"
        - $ref: "#/components/parameters/customer"
        - $ref: "#/components/parameters/search"
      responses:
        "200":
          description: One page.
          content: {application/json: {schema: {$ref: "#/components/schemas/VpnSummaryPage"}}}
        <<: *problems

  /api/v1/export/vpns.csv:
    get:
      operationId: exportVpns
      tags: [Watching]
      summary: Export VPNs for a spreadsheet, a row for each site
      x-role: viewer
      x-customers: true
      parameters: &filters
        - $ref: "#/components/parameters/state"
        - $ref: "#/components/parameters/unconfirmed"
        - $ref: "#/components/parameters/pe"
        - $ref: "#/components/parameters/link"
        - $ref: "#/components/parameters/customer"
        - $ref: "#/components/parameters/search"
      responses: &csv
        "200":
          description: UTF-8 with a BOM. Text that would be taken for a formula starts with `'`.
          content: {text/csv: {schema: {type: string}}}
        <<: *problems

  /api/v1/export/reservations.csv:
    get:
      operationId: exportReservations
      tags: [Watching]
      summary: Export bookings for a spreadsheet, a row for each VPN and direction of a link
      x-role: viewer
      parameters: *filters
      responses: *csv

  /api/v1/whoami:
    get:
      operationId: whoAmI
      tags: [Access]
      summary: Say whose token this is
      x-role: any
      x-customers: true
      responses:
        "200":
          description: The token.
          content: {application/json: {schema: {$ref: "#/components/schemas/Identity"}}}
        <<: *problems

  /api/v1/tokens:
    get:
      operationId: listTokens
      tags: [Access]
      summary: List the tokens, without their secrets
      x-role: admin
      responses:
        "200":
          description: All but the controller's own admin token.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties: {items: {type: array, items: {$ref: "#/components/schemas/Token"}}}
        <<: *problems
    post:
      operationId: createToken
      tags: [Access]
      summary: Make a token
      x-role: admin
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Identity"}
            example: {name: acme-portal, role: operator, customer: Acme}
      responses:
        "201":
          description: The token, with its secret, which is not shown again.
          content: {application/json: {schema: {$ref: "#/components/schemas/Token"}}}
        <<: *change-problems

  /api/v1/tokens/{name}:
    delete:
      operationId: revokeToken
      tags: [Access]
      summary: Revoke a token, and end its streams
      x-role: admin
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}, example: acme-portal}
      responses:
        "204": {description: It no longer works.}
        <<: *change-problems

  /metrics:
    get:
      operationId: getMetrics
      tags: [Watching]
      summary: Read the metrics, for Prometheus
      x-role: viewer
      responses:
        "200":
          description: The text exposition format.
          content: {text/plain: {schema: {type: string}}}
        <<: *problems

  /healthz:
    get:
      operationId: getHealth
      tags: [Watching]
      summary: Say whether the process serves
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "431": {$ref: "#/components/responses/TooLarge"}

  /readyz:
    get:
      operationId: getReadiness
      tags: [Watching]
      summary: Say whether it takes changes, which needs the database and the lead
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "431": {$ref: "#/components/responses/TooLarge"}
        "503": {$ref: "#/components/responses/Unavailable"}

  /openapi.json:
    get:
      operationId: getOpenApi
      tags: [Watching]
      summary: Read this document
      description: "`/docs` shows it as a page."
      security: []
      responses:
        "200":
          description: The document.
          content: {application/json: {schema: {type: object}}}
        "431": {$ref: "#/components/responses/TooLarge"}

components:
  securitySchemes:
    token: {type: http, scheme: bearer}

  headers:
    ETag:
      description: The version of the order, for `If-Match`. No two orders have the same one.
      schema: {type: string}

  parameters:
    vpnName: {name: name, in: path, required: true, schema: {type: string}, example: acme}
    siteName: {name: site, in: path, required: true, schema: {type: string}, example: shop}
    linkName: {name: name, in: path, required: true, schema: {type: string}, example: par-lon}
    wait:
      name: wait
      in: query
      description: Answers only once the network has carried it out, failed to, or 30 s have passed.
      schema: {type: boolean}
    routes: {name: routes, in: query, description: Fills the plan's `routes`., schema: {type: boolean}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
    after: {name: after, in: query, description: The last page's `next`., schema: {type: string}}
    state: {name: state, in: query, schema: {$ref: "#/components/schemas/VpnState"}}
    unconfirmed:
      name: unconfirmed
      in: query
      description: Only VPNs that have `unconfirmed_since`, or with `false` only those that do not.
      schema: {type: boolean}
    pe: {name: pe, in: query, description: Only VPNs with a site on this PE., schema: {type: string}}
    link: {name: link, in: query, description: Only VPNs booked on this link., schema: {type: string}}
    customer: {name: customer, in: query, description: Only this customer's., schema: {type: string}}
    search:
      name: search
      in: query
      description: Only VPNs whose name or customer holds this text, in any letter case.
      schema: {type: string}
    defaultName:
      name: name
      in: query
      description: The VPN's name, for a CSV that has no `vpn` column.
      schema: {type: string}
    sitePe:
      name: site_pe
      in: query
      description: For L3SM, `SITE=PE` places a site. It may be repeated.
      schema: {type: array, items: {type: string}}
    ifMatch:
      name: If-Match
      in: header
      description: An ETag. If the VPN has been changed since, the answer is 412.
      schema: {type: string}

  examples:
    acme:
      summary: Two sites
      value:
        name: acme
        sites:
          - {name: hq, pe: Paris, send_mbps: 400, receive_mbps: 250}
          - {name: shop, pe: London, send_mbps: 100, receive_mbps: 300}

  requestBodies:
    Vpns:
      required: true
      content:
        application/json:
          schema:
            oneOf:
              - $ref: "#/components/schemas/VpnRequest"
              - {type: array, items: {$ref: "#/components/schemas/VpnRequest"}}
          examples: {acme: {$ref: "#/components/examples/acme"}}
        text/csv:
          schema: {type: string}
          example: "vpn,site,pe,send_mbps,receive_mbps\nacme,hq,Paris,400,250\nacme,shop,London,100,300\n"
        application/yang-data+json: {schema: {type: object}}
        application/yang-data+xml: {schema: {type: string}}

  responses:
    Vpn:
      description: The VPN.
      headers: {ETag: {$ref: "#/components/headers/ETag"}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Vpn"}}}
    Topology:
      description: The topology.
      content: {application/json: {schema: {$ref: "#/components/schemas/Topology"}}}
    Status:
      description: It does.
      content:
        application/json:
          schema: {type: object, required: [status], properties: {status: {type: string}}}
          example: {status: ok}
    Conflict:
      description: No room, with the refusal's fields; or a clash with what exists, as of a taken name.
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
          example:
            type: about:blank
            title: Conflict
            status: 409
            detail: link par-lon has 120 Mbit/s free toward London; acme needs 300
            admitted: false
            obstacle: capacity
            bottlenecks: [{link: par-lon, from: Paris, to: London, needed_mbps: 300, free_mbps: 120}]
    Malformed:
      description: It cannot be parsed.
      content: &problem {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
    Unauthorized:
      description: There is no token, or a wrong one.
      content: *problem
    Forbidden:
      description: It is not for this token to do.
      content: *problem
    NotFound:
      description: A name is unknown.
      content: *problem
    Outdated:
      description: The VPN has changed since that ETag.
      content: *problem
    TooLarge:
      description: It is past a limit.
      content: *problem
    Invalid:
      description: It makes no sense, as with an unknown field or PE.
      content: *problem
    Unavailable:
      description: This controller is a standby, lacks its database, or has too many streams.
      content: *problem

  schemas:
    Rate: {type: number, minimum: 0, maximum: 100000000, description: Mbit/s.}
    Names: {type: array, items: {type: string}}
    Notes: {type: array, items: {type: string}, description: What was assumed or ignored in the request.}
    Next: {type: [string, "null"], description: "The next page's `after`, or null on the last."}
    Model: {type: string, enum: [vpn-specific, hose-specific, sink-tree, pipe]}
    VpnState: {type: string, enum: [signalling, active, degraded, failed, deleting]}
    UnconfirmedSince:
      type: string
      format: date-time
      description: Present while no agent can vouch for what routers hold of the VPN.
    LinkState: {type: string, enum: [up, drained, down]}
    SiteRole: {type: string, enum: [hub, spoke], description: "A hub talks to all, and a spoke to hubs."}
    Obstacle: {type: string, enum: [capacity, reach, exclusion, delay, transition]}
    Role: {type: string, enum: [viewer, operator, admin, agent]}

    Dynamic:
      type: object
      description: The hose follows its traffic, between the site's rates and these.
      properties:
        max_send_mbps: {$ref: "#/components/schemas/Rate"}
        max_receive_mbps: {$ref: "#/components/schemas/Rate"}
    Site:
      type: object
      required: [name, pe, send_mbps, receive_mbps]
      properties:
        name: {type: string}
        pe: {type: string}
        send_mbps: {$ref: "#/components/schemas/Rate"}
        receive_mbps: {$ref: "#/components/schemas/Rate"}
        role: {$ref: "#/components/schemas/SiteRole"}
        dynamic: {$ref: "#/components/schemas/Dynamic"}
    SiteChange:
      type: object
      properties:
        pe: {type: string}
        send_mbps: {$ref: "#/components/schemas/Rate"}
        receive_mbps: {$ref: "#/components/schemas/Rate"}
        role: {$ref: "#/components/schemas/SiteRole"}
        dynamic: {oneOf: [$ref: "#/components/schemas/Dynamic", type: "null"]}
    Rates:
      type: object
      required: [send_mbps, receive_mbps]
      properties:
        send_mbps: {$ref: "#/components/schemas/Rate"}
        receive_mbps: {$ref: "#/components/schemas/Rate"}
    Sample:
      type: object
      required: [send_mbps, receive_mbps]
      properties:
        send_mbps: {$ref: "#/components/schemas/Rate"}
        receive_mbps: {$ref: "#/components/schemas/Rate"}
        time: &sample-time
          type: string
          format: date-time
          description: To the second. A sample that is no later than the site's last does not count.
    SiteSample:
      type: object
      required: [site, send_mbps, receive_mbps]
      properties:
        site: {type: string}
        send_mbps: {$ref: "#/components/schemas/Rate"}
        receive_mbps: {$ref: "#/components/schemas/Rate"}
        time: *sample-time
    Sizing:
      type: object
      description: A hose is smaller than wanted where the network has no more room.
      required: [site, send_mbps, receive_mbps, wanted_send_mbps, wanted_receive_mbps]
      properties:
        site: {type: string}
        send_mbps: {$ref: "#/components/schemas/Rate"}
        receive_mbps: {$ref: "#/components/schemas/Rate"}
        wanted_send_mbps: {$ref: "#/components/schemas/Rate"}
        wanted_receive_mbps: {$ref: "#/components/schemas/Rate"}
    Usage:
      type: object
      required: [site, contracted, maximum, hose, items]
      properties:
        site: {type: string}
        contracted: {$ref: "#/components/schemas/Rates"}
        maximum:
          description: Null for a site that is not dynamic.
          oneOf: [$ref: "#/components/schemas/Rates", {type: "null"}]
        hose: {$ref: "#/components/schemas/Rates"}
        items:
          type: array
          items:
            type: object
            description: A sample, and the hose that it met.
            required: [time, send_mbps, receive_mbps, hose_send_mbps, hose_receive_mbps]
            properties:
              time: {type: string, format: date-time}
              send_mbps: {$ref: "#/components/schemas/Rate"}
              receive_mbps: {$ref: "#/components/schemas/Rate"}
              hose_send_mbps: {$ref: "#/components/schemas/Rate"}
              hose_receive_mbps: {$ref: "#/components/schemas/Rate"}
    SiteKey:
      type: object
      required: [vpn, site, vpn_id, hose_id, key, peers]
      properties:
        vpn: {type: string}
        site: {type: string}
        vpn_id: {type: integer}
        hose_id: {type: integer}
        key: {type: string, description: 64 hexadecimal digits.}
        peers:
          type: array
          description: The dynamic sites that this one talks to.
          items:
            type: object
            required: [site, hose_id]
            properties: {site: {type: string}, hose_id: {type: integer}}
    Constraints:
      type: object
      properties:
        max_delay_ms: {type: number, minimum: 0}
        exclude_links: {$ref: "#/components/schemas/Names"}
        exclude_nodes: {$ref: "#/components/schemas/Names"}
        exclude_groups: {$ref: "#/components/schemas/Names"}
    VpnRequest:
      type: object
      required: [name, sites]
      properties:
        name: {type: string}
        customer: {type: string, description: A change that leaves it out keeps it. Empty text removes it.}
        model: {$ref: "#/components/schemas/Model"}
        sites: {type: array, minItems: 1, maxItems: 4096, items: {$ref: "#/components/schemas/Site"}}
        constraints: {$ref: "#/components/schemas/Constraints"}
    CutOff:
      type: object
      required: [site, reason]
      properties: {site: {type: string}, reason: {type: string}}
    Island:
      type: object
      description: Cut-off sites that still talk among themselves while the backbone is split.
      required: [sites]
      properties:
        sites: {$ref: "#/components/schemas/Names"}
        plan: {$ref: "#/components/schemas/Plan", description: A customer's token is not shown it.}
    HeadEndLabel:
      type: object
      description: Under the standard profile, the label of the LSP from one site to another.
      required: [from, to, pe, label]
      properties:
        from: {type: string}
        to: {type: string}
        pe: {type: string, description: "The head-end, which gave the label."}
        label: {type: integer}
    Vpn:
      type: object
      required: [name, model, sites, state, generation, realized_generation]
      properties:
        name: {type: string}
        customer: {type: string}
        model: {$ref: "#/components/schemas/Model"}
        sites: {type: array, items: {$ref: "#/components/schemas/Site"}}
        constraints: {$ref: "#/components/schemas/Constraints"}
        state: {$ref: "#/components/schemas/VpnState"}
        unconfirmed_since: {$ref: "#/components/schemas/UnconfirmedSince"}
        generation: {type: integer, description: What the network is asked to hold.}
        realized_generation: {type: integer, description: What it has confirmed.}
        reason:
          type: string
          description: >-
            What it waits for, why it is degraded, or why the last change failed. An active VPN also
            has one while it is past its delay bound, or cannot leave a drained link.
        cut_off: {type: array, items: {$ref: "#/components/schemas/CutOff"}}
        change_failed: {type: boolean, const: true, description: Present if the last change failed.}
        islands: {type: array, items: {$ref: "#/components/schemas/Island"}}
        pending_pes:
          $ref: "#/components/schemas/Names"
          description: Silent PEs that may still hold an earlier generation. Not shown to a customer's token.
        hoses:
          type: array
          description: The size in force of each dynamic hose.
          items:
            type: object
            required: [site, send_mbps, receive_mbps]
            properties:
              site: {type: string}
              send_mbps: {$ref: "#/components/schemas/Rate"}
              receive_mbps: {$ref: "#/components/schemas/Rate"}
        signalled_as:
          type: object
          description: What routers know it and its sites by. A customer's token is not shown it.
          required: [vpn_id, hose_ids]
          properties:
            vpn_id: {type: integer}
            hose_ids: {type: object, additionalProperties: {type: integer}}
            labels: {type: array, items: {$ref: "#/components/schemas/HeadEndLabel"}}
        plan: {$ref: "#/components/schemas/Plan", description: A customer's token is not shown it.}
        notes: {$ref: "#/components/schemas/Notes"}
      examples:
        - name: acme
          model: vpn-specific
          sites:
            - {name: hq, pe: Paris, send_mbps: 400, receive_mbps: 250, role: hub}
            - {name: shop, pe: London, send_mbps: 100, receive_mbps: 300, role: hub}
          state: active
          generation: 1
          realized_generation: 1
          plan:
            name: acme
            admitted: true
            model: vpn-specific
            cost: 400
            optimal: true
            reservations:
              - {link: par-lon, from: Paris, to: London, mbps: 300}
              - {link: par-lon, from: London, to: Paris, mbps: 100}
    CreatedVpns:
      type: object
      required: [items]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Vpn"}}
        notes: {$ref: "#/components/schemas/Notes"}
    VpnPage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Vpn"}}
        next: {$ref: "#/components/schemas/Next"}
    VpnSummary:
      type: object
      required: [name, model, state, sites, send_mbps, receive_mbps]
      properties:
        name: {type: string}
        customer: {type: string}
        model: {$ref: "#/components/schemas/Model"}
        state: {$ref: "#/components/schemas/VpnState"}
        unconfirmed_since: {$ref: "#/components/schemas/UnconfirmedSince"}
        sites: {type: integer}
        send_mbps: {type: number, description: Over all its sites.}
        receive_mbps: {type: number}
        reserved_mbps: {type: number, description: Over all links. Not shown to a customer's token.}
      examples:
        - {name: acme, model: vpn-specific, state: active, sites: 2, send_mbps: 500, receive_mbps: 550}
    VpnSummaryPage:
      type: object
      required: [items, next, total]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/VpnSummary"}}
        next: {$ref: "#/components/schemas/Next"}
        total: {type: integer, description: "How many match, on all pages."}

    Reservation:
      type: object
      required: [link, from, to, mbps]
      properties:
        link: {type: string}
        from: {type: string}
        to: {type: string}
        component: {type: integer, description: Of a bundle.}
        mbps: {$ref: "#/components/schemas/Rate"}
    Route:
      type: object
      required: [from, to, links]
      properties:
        from: {type: string}
        to: {type: string}
        links: {$ref: "#/components/schemas/Names"}
        components: {type: array, items: {type: [integer, "null"]}}
    Comparison:
      type: object
      description: Each model's cost. One that has no routes at any capacity is left out.
      additionalProperties: {type: number}
    Plan:
      type: object
      required: [name, admitted, model, cost, optimal, reservations]
      properties:
        name: {type: string}
        admitted: {type: boolean, const: true}
        model: {$ref: "#/components/schemas/Model"}
        cost: {type: number, description: The sum of link cost x Mbit/s.}
        optimal: {type: boolean, description: It is proved the cheapest.}
        reservations: {type: array, items: {$ref: "#/components/schemas/Reservation"}}
        routes: {type: array, items: {$ref: "#/components/schemas/Route"}}
        routes_omitted: {type: string, description: Why there are no `routes`.}
        compare: {$ref: "#/components/schemas/Comparison"}
        request: {$ref: "#/components/schemas/VpnRequest"}
        compare_unfit: {type: array, items: {$ref: "#/components/schemas/Model"}}
        notes: {$ref: "#/components/schemas/Notes"}
    Bottleneck:
      type: object
      required: [link, from, to, needed_mbps, free_mbps]
      properties:
        link: {type: string}
        from: {type: string}
        to: {type: string}
        needed_mbps: {type: number}
        free_mbps: {type: number}
    Refusal:
      type: object
      required: [name, admitted, reason, obstacle, proved]
      properties:
        name: {type: string}
        admitted: {type: boolean, const: false}
        reason: {type: string}
        obstacle: {$ref: "#/components/schemas/Obstacle"}
        proved: {type: boolean, description: No plan exists; otherwise the search found none.}
        bottlenecks: {type: array, items: {$ref: "#/components/schemas/Bottleneck"}}
        sites: {$ref: "#/components/schemas/Names", description: "Out of reach, or too far apart."}
        fitting_share: {type: number, description: "With every hose multiplied by this, it fits."}
        compare: {$ref: "#/components/schemas/Comparison"}
        request: {$ref: "#/components/schemas/VpnRequest"}
        compare_unfit: {type: array, items: {$ref: "#/components/schemas/Model"}}
        notes: {$ref: "#/components/schemas/Notes"}
    Outcome:
      oneOf: [$ref: "#/components/schemas/Plan", $ref: "#/components/schemas/Refusal"]
    Hose:
      type: object
      required: [site, mbps]
      properties: {site: {type: string}, mbps: {$ref: "#/components/schemas/Rate"}}
    SharingGroup:
      type: object
      description: It holds the smaller of what its senders may send and its receivers may receive.
      required: [senders, receivers, send_mbps, receive_mbps, mbps]
      properties:
        senders: {type: array, items: {$ref: "#/components/schemas/Hose"}}
        receivers: {type: array, items: {$ref: "#/components/schemas/Hose"}}
        send_mbps: {type: number}
        receive_mbps: {type: number}
        mbps: {type: number}
      examples:
        - senders: [{site: hq, mbps: 400}]
          receivers: [{site: shop, mbps: 300}]
          send_mbps: 400
          receive_mbps: 300
          mbps: 300
    Explanation:
      type: object
      required: [items]
      properties:
        items:
          type: array
          items:
            type: object
            required: [link, from, to, mbps, groups, more_groups]
            properties:
              link: {type: string}
              from: {type: string}
              to: {type: string}
              component: {type: integer}
              mbps: {type: number, description: The sum over all groups.}
              groups: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/SharingGroup"}}
              more_groups: {type: boolean, description: There are more than those listed.}

    Outage:
      type: object
      properties:
        links: {$ref: "#/components/schemas/Names"}
        nodes: {$ref: "#/components/schemas/Names"}
        srlgs: {$ref: "#/components/schemas/Names"}
    Aftermath:
      type: object
      required: [rerouted, stranded]
      properties:
        links: {$ref: "#/components/schemas/Names"}
        nodes: {$ref: "#/components/schemas/Names"}
        srlgs: {$ref: "#/components/schemas/Names"}
        rerouted: {$ref: "#/components/schemas/Names"}
        stranded: {$ref: "#/components/schemas/Names"}
        cut_off:
          type: array
          items:
            type: object
            required: [vpn, sites]
            properties:
              vpn: {type: string}
              sites: {type: array, items: {$ref: "#/components/schemas/CutOff"}}
        fullest:
          type: array
          description: The fullest links afterwards.
          items:
            type: object
            required: [link, from, to, capacity_mbps, reserved_mbps]
            properties:
              link: {type: string}
              from: {type: string}
              to: {type: string}
              capacity_mbps: {type: number}
              reserved_mbps: {type: number}
        failures: {type: array, items: {$ref: "#/components/schemas/Aftermath"}}
      examples: [{links: [par-lon], rerouted: [acme], stranded: []}]

    Node:
      type: object
      required: [name]
      properties:
        name: {type: string}
        router_id: {type: string}
        role: {type: string, enum: [pe, p], description: A `p` takes no sites.}
        lat: {type: number}
        lon: {type: number}
    Component:
      type: object
      required: [id, capacity_mbps]
      properties:
        id: {type: integer}
        capacity_mbps: {$ref: "#/components/schemas/Rate"}
        address: {type: string}
    Link:
      type: object
      required: [name, a, b, capacity_mbps, cost, delay_ms]
      properties: &link
        name: {type: string}
        a: {type: string}
        b: {type: string}
        capacity_mbps: {$ref: "#/components/schemas/Rate"}
        cost: {type: number}
        delay_ms: {type: number}
        srlgs: {$ref: "#/components/schemas/Names"}
        groups: {$ref: "#/components/schemas/Names"}
        components: {type: array, items: {$ref: "#/components/schemas/Component"}}
        address: {type: string}
        reverse:
          type: object
          description: What differs from b to a.
          properties:
            capacity_mbps: {$ref: "#/components/schemas/Rate"}
            cost: {type: number}
            delay_ms: {type: number}
            srlgs: {$ref: "#/components/schemas/Names"}
            groups: {$ref: "#/components/schemas/Names"}
            components: {type: array, items: {$ref: "#/components/schemas/Component"}}
            address: {type: string}
    TopologyRequest:
      type: object
      required: [nodes, links]
      properties:
        name: {type: string}
        nodes: {type: array, items: {$ref: "#/components/schemas/Node"}}
        links: {type: array, items: {type: object, required: [a, b, capacity_mbps], properties: *link}}
    Topology:
      type: object
      required: [name, nodes, links]
      properties:
        name: {type: string}
        nodes: {type: array, items: {$ref: "#/components/schemas/Node"}}
        links: {type: array, items: {$ref: "#/components/schemas/Link"}}
        notes: {$ref: "#/components/schemas/Notes"}
        moved: {$ref: "#/components/schemas/Names", description: The VPNs that a replacement moves.}
    LinkLoad:
      type: object
      required: [link, from, to, capacity_mbps, reserved_mbps, state, drained]
      properties:
        link: {type: string}
        from: {type: string}
        to: {type: string}
        capacity_mbps: {type: number}
        reserved_mbps: {type: number}
        state: {$ref: "#/components/schemas/LinkState"}
        drained: {type: boolean, description: "The operator drained this link, whatever its state."}
        components:
          type: array
          items:
            type: object
            required: [id, capacity_mbps, reserved_mbps, state]
            properties:
              id: {type: integer}
              capacity_mbps: {type: number}
              reserved_mbps: {type: number}
              state: {$ref: "#/components/schemas/LinkState"}
      examples:
        - {link: par-lon, from: Paris, to: London, capacity_mbps: 20000, reserved_mbps: 300, state: up,
           drained: false}
    BookingPage:
      type: object
      required: [items, next, total]
      properties:
        items:
          type: array
          items:
            type: object
            required: [name, state, reservations]
            properties:
              name: {type: string}
              customer: {type: string}
              state: {$ref: "#/components/schemas/VpnState"}
              unconfirmed_since: {$ref: "#/components/schemas/UnconfirmedSince"}
              reservations: {type: array, items: {$ref: "#/components/schemas/Reservation"}}
        next: {$ref: "#/components/schemas/Next"}
        total: {type: integer}
    Drain:
      type: object
      required: [drained]
      properties:
        link: {type: string}
        node: {type: string}
        drained: {type: boolean}
        moved: {$ref: "#/components/schemas/Names"}
        stuck:
          type: array
          description: They stay up where they are, and move when they can.
          items:
            type: object
            required: [vpn, reason]
            properties: {vpn: {type: string}, reason: {type: string}}
      examples: [{link: par-lon, drained: true, moved: [acme], stuck: []}]
    Agent:
      type: object
      required: [name, since, vpns, unreached_pes]
      properties:
        name: {type: string}
        since: {type: string, format: date-time}
        vpns: {type: integer}
        unreached_pes: {$ref: "#/components/schemas/Names", description: The PEs that do not answer it.}
      examples: [{name: 192.0.2.200, since: "2026-03-01T09:30:00.000Z", vpns: 12, unreached_pes: []}]
    Orphan:
      type: object
      required: [vpn_id, pes, removing]
      properties:
        vpn_id: {type: integer, description: What routers know it by.}
        pes: {$ref: "#/components/schemas/Names", description: Those that hold it.}
        removing: {type: boolean, description: Its teardown has been ordered.}
      examples: [{vpn_id: 4711, pes: [London, Paris], removing: false}]

    Event:
      type: object
      required: [id, time, kind, actor, message]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        kind: {type: string, description: "`vpn.`, `link.`, `node.`, `topology.`, `agent.` or `token.`, and a word."}
        actor: {type: string, description: "A token's name, `network` or `controller`."}
        message: {type: string}
        vpn: {type: string}
        customer: {type: string}
        link: {type: string}
      examples:
        - id: 42
          time: "2026-03-01T09:30:00.250Z"
          kind: vpn.active
          actor: network
          message: VPN 'acme' is active at generation 1
          vpn: acme
    EventPage:
      type: object
      required: [items, next]
      properties:
        items: {type: array, items: {$ref: "#/components/schemas/Event"}}
        next: {type: [integer, "null"]}
    Summary:
      type: object
      required: [vpns, states, unconfirmed, reserved_mbps, capacity_mbps, saving, agents, leading]
      properties:
        vpns: {type: integer}
        states:
          type: object
          required: [signalling, active, degraded, failed, deleting]
          properties:
            signalling: {type: integer}
            active: {type: integer}
            degraded: {type: integer}
            failed: {type: integer}
            deleting: {type: integer}
        unconfirmed: {type: integer, description: "VPNs, in any state, that no agent can vouch for."}
        orphans: {type: integer, description: Only the leader gives it.}
        reserved_mbps: {type: number, description: Over every direction of every link.}
        capacity_mbps: {type: number}
        saving:
          type: object
          description: >-
            What VPNs hold over all links, against pipes between the same sites on the cheapest
            paths. A call spends a bounded time on VPNs that it has not seen: while `pending` is
            above 0, both sums leave out that many, and the next call goes on.
          required: [held_mbps, pipe_mbps, held_cost, pipe_cost, pending]
          properties:
            held_mbps: {type: number}
            pipe_mbps: {type: number}
            held_cost: {type: number}
            pipe_cost: {type: number}
            pending: {type: integer}
        agents: {type: integer}
        leading: {type: boolean, description: This controller takes changes.}
      examples:
        - vpns: 12
          states: {signalling: 0, active: 11, degraded: 1, failed: 0, deleting: 0}
          unconfirmed: 0
          orphans: 0
          reserved_mbps: 41000
          capacity_mbps: 900000
          saving: {held_mbps: 41000, pipe_mbps: 150000, held_cost: 900000, pipe_cost: 3000000, pending: 0}
          agents: 1
          leading: true

    Identity:
      type: object
      required: [name, role]
      properties:
        name: {type: string}
        role: {$ref: "#/components/schemas/Role"}
        customer: {type: string, description: It reaches only this customer's VPNs.}
      examples: [{name: acme-portal, role: operator, customer: Acme}]
    Token:
      type: object
      required: [name, role, created]
      properties:
        name: {type: string}
        role: {$ref: "#/components/schemas/Role"}
        customer: {type: string}
        created: {type: string, format: date-time}
        token: {type: string, description: "The secret, only when it is made."}
    Problem:
      type: object
      required: [type, title, status, detail]
      properties:
        type: {type: string}
        title: {type: string}
        status: {type: integer}
        detail: {type: string, description: The place and the cause.}
        leader: {type: string, description: Where to take a change that a standby turned away.}
        vpns: {$ref: "#/components/schemas/Names", description: Those that stand in the way.}
        name: {type: string}
        admitted: {type: boolean, const: false}
        reason: {type: string}
        obstacle: {$ref: "#/components/schemas/Obstacle"}
        proved: {type: boolean}
        bottlenecks: {type: array, items: {$ref: "#/components/schemas/Bottleneck"}}
        sites: {$ref: "#/components/schemas/Names"}
        fitting_share: {type: number}
      examples:
        - {type: about:blank, title: Not Found, status: 404, detail: there is no VPN 'acme'}
