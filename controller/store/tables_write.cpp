#include <fmt/format.h>

#include "controller/store/encoding.hpp"
#include "controller/store/tables.hpp"

namespace hydrant::tables {
namespace {

using Transaction = Database::Transaction;

template <typename Tag, typename Number>
std::string text(Id<Tag, Number> id) {
  return std::to_string(id.value());
}

std::string text(Instant time) {
  return std::to_string(unix_ms(time));
}

void insert(Transaction& transaction, const std::string& sql, const Columns& rows) {
  if (!rows.empty()) transaction.query(sql, rows.parameters());
}

void write_backbone(Transaction& transaction, const Backbone& backbone) {
  transaction.query("UPDATE controller SET backbone = $1, backbone_revision = revision",
                    {to_bytea(stored::encode(backbone))});
  const Topology& topology = *backbone.topology;
  Columns lanes;
  for (const LaneId id : topology.lane_ids()) {
    const auto& [arc, component, capacity] = topology.lane(id);
    lanes.add({text(id), topology.link(arc).name, topology.node(topology.tail(arc)).name,
               topology.node(topology.head(arc)).name, component ? text(*component) : "",
               std::to_string(capacity.kbps())});
  }
  transaction.query("DELETE FROM lanes");
  insert(transaction, R"(
    INSERT INTO lanes
    SELECT lane, link, from_node, to_node, nullif(component, '')::bigint, capacity_kbps
    FROM unnest($1::integer[], $2::text[], $3::text[], $4::text[], $5::text[], $6::bigint[])
      AS given (lane, link, from_node, to_node, component, capacity_kbps))",
         lanes);
}

Database::Row row_of(const VpnRecord& record, const std::string& revision) {
  std::vector<std::uint32_t> lanes;
  std::vector<std::int64_t> rates;
  for (const auto& [lane, rate] : record.booking) {
    lanes.push_back(lane.value());
    rates.push_back(rate.kbps());
  }
  return {text(record.id),
          record.name(),
          record.vpn().customer,
          std::string(name_of(record.state())),
          text(record.last().generation),
          fmt::format("{{{}}}", fmt::join(lanes, ",")),
          fmt::format("{{{}}}", fmt::join(rates, ",")),
          to_bytea(stored::encode(record)),
          revision};
}

void write_vpns(Transaction& transaction, const Changes& changes, const std::string& revision) {
  Columns gone;
  Columns kept;
  for (const auto& [id, record] : changes.vpns) {
    if (record) {
      kept.add(row_of(*record, revision));
    } else {
      gone.add({text(id)});
    }
  }
  insert(transaction, "DELETE FROM vpns WHERE id = ANY ($1::bigint[])", gone);
  insert(transaction, R"(
    INSERT INTO vpns
    SELECT id, name, customer, state, generation, lanes::integer[], kbps::bigint[], record, revision
    FROM unnest($1::bigint[], $2::text[], $3::text[], $4::text[], $5::bigint[], $6::text[],
                $7::text[], $8::bytea[], $9::bigint[])
      AS given (id, name, customer, state, generation, lanes, kbps, record, revision)
    ON CONFLICT (id) DO UPDATE SET
      (name, customer, state, generation, booked_lanes, booked_kbps, record, revision) =
      (excluded.name, excluded.customer, excluded.state, excluded.generation,
       excluded.booked_lanes, excluded.booked_kbps, excluded.record, excluded.revision))",
         kept);
}

void write_events(Transaction& transaction, const std::vector<Event>& events) {
  Columns rows;
  for (const Event& e : events) {
    rows.add({text(e.id), text(e.time), e.kind, e.actor, e.message, e.vpn, e.customer, e.link});
  }
  insert(transaction, R"(
    INSERT INTO events
    SELECT id, to_timestamp(ms / 1000.0), kind, actor, message, vpn, customer, link
    FROM unnest($1::bigint[], $2::bigint[], $3::text[], $4::text[], $5::text[], $6::text[],
                $7::text[], $8::text[])
      AS given (id, ms, kind, actor, message, vpn, customer, link))",
         rows);
}

void write_tokens(Transaction& transaction, const Tokens& tokens) {
  Columns rows;
  for (const Token& t : tokens) rows.add({t.digest, t.name, t.role, t.customer, text(t.created)});
  transaction.query("DELETE FROM tokens");
  insert(transaction, R"(
    INSERT INTO tokens
    SELECT digest, name, role, customer, to_timestamp(ms / 1000.0)
    FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::bigint[])
      AS given (digest, name, role, customer, ms))",
         rows);
}

void write_receipts(Transaction& transaction, const Changes& changes, const std::string& revision) {
  Columns rows;
  for (const Receipt& r : changes.receipts) rows.add({r.key, r.request, text(r.time), revision});
  insert(transaction, R"(
    INSERT INTO receipts
    SELECT key, request, to_timestamp(ms / 1000.0), revision
    FROM unnest($1::text[], $2::text[], $3::bigint[], $4::bigint[])
      AS given (key, request, ms, revision)
    ON CONFLICT (key) DO UPDATE SET
      (request, at, revision) = (excluded.request, excluded.at, excluded.revision))",
         rows);
}

void forget(Transaction& transaction, const Horizon& horizon) {
  transaction.query("DELETE FROM events WHERE id < $1", {text(horizon.first_event)});
  transaction.query("DELETE FROM receipts WHERE at < to_timestamp($1::bigint / 1000.0)",
                    {text(horizon.first_receipt)});
}

}  // namespace

void write(Transaction& transaction, const Changes& changes, std::uint64_t epoch) {
  const auto fence = transaction.query(
      "UPDATE controller SET revision = revision + 1 WHERE epoch = $1 RETURNING revision",
      {std::to_string(epoch)});
  if (fence.empty()) throw DatabaseError("another controller has taken the lead");
  const std::string& revision = fence[0][0];

  if (changes.is_whole) {
    transaction.run(
        "DELETE FROM vpns; DELETE FROM events; DELETE FROM receipts;"
        "UPDATE controller SET identity = DEFAULT");
  }
  if (changes.backbone) write_backbone(transaction, *changes.backbone);
  if (changes.conditions) {
    transaction.query("UPDATE controller SET conditions = $1",
                      {to_bytea(stored::encode(*changes.conditions))});
  }
  write_vpns(transaction, changes, revision);
  write_events(transaction, changes.events);
  if (changes.tokens) write_tokens(transaction, *changes.tokens);
  write_receipts(transaction, changes, revision);
  if (changes.horizon) forget(transaction, *changes.horizon);
}

}  // namespace hydrant::tables
