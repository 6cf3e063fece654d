// Writes a change set to the tables.
#include <algorithm>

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

void insert(Transaction& transaction, const std::string& sql, ColumnArrays rows) {
  if (!rows.empty()) transaction.query(sql, std::move(rows).parameters());
}

// Builds one SQL statement that writes to several tables, which saves a round trip for each table.
// The statement starts with `fence`, a common table expression that raises the revision and returns
// it. Each table's part of the statement joins with `fence`. If another controller has raised the
// epoch, `fence` has no row, and so no part writes anything.
class FencedStatement {
 public:
  explicit FencedStatement(std::uint64_t epoch) : parameters_{std::to_string(epoch)} {}

  // Adds a part, unless `rows` is empty. Each '?' in `sql` stands for the next column of `rows`.
  void add(std::string_view sql, ColumnArrays rows) {
    if (rows.empty()) return;
    std::size_t number = parameters_.size();
    sql_ += fmt::format(", part_{} AS (", number);
    for (const char c : sql) {
      if (c == '?') {
        ++number;
        sql_ += '$' + std::to_string(number);
      } else {
        sql_ += c;
      }
    }
    sql_ += ')';
    std::ranges::move(std::move(rows).parameters(), std::back_inserter(parameters_));
  }

  // Runs the statement on `runner`, which is a Database or one of its transactions. Throws if
  // another controller has taken the lead.
  void run(auto& runner) const {
    if (runner.query(sql_ + " SELECT revision FROM fence", parameters_).empty()) {
      throw DatabaseError("another controller has taken the lead");
    }
  }

 private:
  std::string sql_ =
      "WITH fence AS "
      "(UPDATE controller SET revision = revision + 1 WHERE epoch = $1 RETURNING revision)";
  Database::Row parameters_;
};

// Stores the backbone in encoded form, which is all that the controller reads back. It also fills
// the table `lanes`, for people who query the database.
void write_backbone(Transaction& transaction, const Backbone& backbone) {
  transaction.query("UPDATE controller SET backbone = $1, backbone_revision = revision",
                    {to_bytea(stored::encode(backbone))});
  const Topology& topology = *backbone.topology;
  ColumnArrays lanes;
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
         std::move(lanes));
}

Database::Row row_of(const VpnRecord& record) {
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
          to_bytea(stored::encode(record))};
}

void add_vpns(FencedStatement& statement, const ChangeSet& changes) {
  ColumnArrays gone;
  ColumnArrays present;
  for (const auto& [id, record] : changes.vpns) {
    if (record) {
      present.add(row_of(*record));
    } else {
      gone.add({text(id)});
    }
  }
  statement.add("DELETE FROM vpns USING fence WHERE id = ANY (?::bigint[])", std::move(gone));
  statement.add(R"(
    INSERT INTO vpns
    SELECT id, name, customer, state, generation, lanes::integer[], kbps::bigint[], record, revision
    FROM fence, unnest(?::bigint[], ?::text[], ?::text[], ?::text[], ?::bigint[], ?::text[],
                       ?::text[], ?::bytea[])
      AS given (id, name, customer, state, generation, lanes, kbps, record)
    ON CONFLICT (id) DO UPDATE SET
      (name, customer, state, generation, booked_lanes, booked_kbps, record, revision) =
      (excluded.name, excluded.customer, excluded.state, excluded.generation,
       excluded.booked_lanes, excluded.booked_kbps, excluded.record, excluded.revision))",
                std::move(present));
}

void add_events(FencedStatement& statement, const std::vector<Event>& events) {
  ColumnArrays rows;
  for (const Event& e : events) {
    rows.add({text(e.id), text(e.time), e.kind, e.actor, e.message, e.vpn, e.customer, e.link});
  }
  statement.add(R"(
    INSERT INTO events
    SELECT id, to_timestamp(ms / 1000.0), kind, actor, message, vpn, customer, link
    FROM fence, unnest(?::bigint[], ?::bigint[], ?::text[], ?::text[], ?::text[], ?::text[],
                       ?::text[], ?::text[])
      AS given (id, ms, kind, actor, message, vpn, customer, link))",
                std::move(rows));
}

void add_receipts(FencedStatement& statement, const std::vector<IdempotencyReceipt>& receipts) {
  ColumnArrays rows;
  for (const IdempotencyReceipt& r : receipts) rows.add({r.key, r.request, text(r.time)});
  statement.add(R"(
    INSERT INTO receipts
    SELECT key, request, to_timestamp(ms / 1000.0), revision
    FROM fence, unnest(?::text[], ?::text[], ?::bigint[]) AS given (key, request, ms)
    ON CONFLICT (key) DO UPDATE SET
      (request, at, revision) = (excluded.request, excluded.at, excluded.revision))",
                std::move(rows));
}

void write_tokens(Transaction& transaction, const Tokens& tokens) {
  ColumnArrays rows;
  for (const Token& t : tokens) rows.add({t.digest, t.name, t.role, t.customer, text(t.created)});
  transaction.query("DELETE FROM tokens");
  insert(transaction, R"(
    INSERT INTO tokens
    SELECT digest, name, role, customer, to_timestamp(ms / 1000.0)
    FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::bigint[])
      AS given (digest, name, role, customer, ms))",
         std::move(rows));
}

void delete_expired(Transaction& transaction, const RetentionCutoff& retention_cutoff) {
  transaction.query("DELETE FROM events WHERE id < $1", {text(retention_cutoff.first_event)});
  transaction.query("DELETE FROM receipts WHERE at < to_timestamp($1::bigint / 1000.0)",
                    {text(retention_cutoff.first_receipt)});
}

FencedStatement statement_for(const ChangeSet& changes, std::uint64_t epoch) {
  FencedStatement statement(epoch);
  add_vpns(statement, changes);
  add_events(statement, changes.events);
  add_receipts(statement, changes.receipts);
  return statement;
}

}  // namespace

void write(Database& database, const ChangeSet& changes, std::uint64_t epoch) {
  // Most commits change only VPNs, events and receipts, and those need just one statement.
  if (!changes.is_full_state && !changes.backbone && !changes.conditions && !changes.tokens &&
      !changes.retention_cutoff) {
    statement_for(changes, epoch).run(database);
    return;
  }

  database.transact([&](Transaction& transaction) {
    if (changes.backbone) transaction.run(long_transaction);
    if (changes.is_full_state) {
      transaction.run(
          "DELETE FROM vpns; DELETE FROM events; DELETE FROM receipts;"
          "UPDATE controller SET identity = DEFAULT");
    }
    statement_for(changes, epoch).run(transaction);
    if (changes.backbone) write_backbone(transaction, *changes.backbone);
    if (changes.conditions) {
      transaction.query("UPDATE controller SET conditions = $1",
                        {to_bytea(stored::encode(*changes.conditions))});
    }
    if (changes.tokens) write_tokens(transaction, *changes.tokens);
    if (changes.retention_cutoff) delete_expired(transaction, *changes.retention_cutoff);
  });
}

// The trial rows use the ID 0, which no real VPN or event has. On a full disk those rows may still
// fit into existing pages, so the trial also creates a table, which needs new blocks.
void check_writable(Database& database) {
  database.transact([](Transaction& transaction) {
    transaction.run(R"(
      SAVEPOINT trial;
      INSERT INTO vpns VALUES (0, '', '', '', 0, '{}', '{}', '', 0);
      INSERT INTO events VALUES (0, now(), '', '', '', '', '', '');
      CREATE TABLE hydrant_trial_write AS SELECT repeat('x', 1000) FROM generate_series(1, 100);
      ROLLBACK TO trial)");
  });
}

}  // namespace hydrant::tables
