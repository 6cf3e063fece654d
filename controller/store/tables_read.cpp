// Reads what has changed in the tables since the reader last looked.
#include "controller/store/encoding.hpp"
#include "controller/store/tables.hpp"

namespace hydrant::tables {
namespace {

using Transaction = Database::Transaction;

// An SQL expression for the column `at`, in milliseconds since 1970.
const std::string at_ms = "(extract(epoch FROM at) * 1000)::bigint";

Instant time_in(const std::string& field) {
  return from_unix_ms(std::stoll(field));
}

void read_vpns(Transaction& transaction, const std::string& since, Cursor& cursor,
               ChangeSet& changes) {
  for (const auto& row :
       transaction.query("SELECT record FROM vpns WHERE revision > $1", {since})) {
    const RecordPtr record = stored::decode_record(from_bytea(row[0]), cursor.topology);
    cursor.vpns.insert(record->id);
    changes.vpns[record->id] = record;
  }
  // A deleted VPN leaves no row behind, so deletions are found by comparing the table's IDs with
  // the cursor's. That comparison is skipped if the number of rows shows that no VPN is missing.
  if (std::stoull(transaction.query("SELECT count(*) FROM vpns")[0][0]) == cursor.vpns.size()) {
    return;
  }

  std::set<VpnId> present;
  for (const auto& row : transaction.query("SELECT id FROM vpns")) {
    present.emplace(std::stoull(row[0]));
  }
  for (const VpnId id : cursor.vpns) {
    if (!present.contains(id)) changes.vpns[id] = nullptr;
  }
  cursor.vpns = std::move(present);
}

void read_events(Transaction& transaction, Cursor& cursor, ChangeSet& changes) {
  for (const auto& row : transaction.query(
           "SELECT id, " + at_ms +
               ", kind, actor, message, vpn, customer, link FROM events WHERE id > $1 ORDER BY id",
           {std::to_string(cursor.last_event.value())})) {
    cursor.last_event = EventId(std::stoull(row[0]));
    changes.events.push_back(
        {cursor.last_event, time_in(row[1]), row[2], row[3], row[4], row[5], row[6], row[7]});
  }
}

Tokens read_tokens(Transaction& transaction) {
  Tokens tokens;
  for (const auto& row : transaction.query("SELECT name, digest, role, customer, " + at_ms +
                                           " FROM tokens ORDER BY at, name")) {
    tokens.push_back({row[0], row[1], row[2], row[3], time_in(row[4])});
  }
  return tokens;
}

void read_receipts(Transaction& transaction, const std::string& since, ChangeSet& changes) {
  for (const auto& row : transaction.query(
           "SELECT key, request, " + at_ms + " FROM receipts WHERE revision > $1", {since})) {
    changes.receipts.push_back({row[0], row[1], time_in(row[2])});
  }
}

RetentionCutoff read_retention_cutoff(Transaction& transaction) {
  const auto row = transaction.query(
      "SELECT (SELECT coalesce(min(id), 0) FROM events), " + at_ms +
      " FROM (SELECT coalesce(min(at), 'epoch') AS at FROM receipts) AS oldest")[0];
  return {EventId(std::stoull(row[0])), time_in(row[1])};
}

ChangeSet read_since(Transaction& transaction, Cursor& cursor) {
  const auto head =
      transaction.query("SELECT revision, backbone_revision, conditions FROM controller")[0];
  if (head[0] == cursor.revision) return {};

  ChangeSet changes;
  if (head[1] != cursor.backbone_revision) {
    const auto backbone = transaction.query("SELECT backbone FROM controller")[0][0];
    changes = {.is_full_state = true, .backbone = stored::decode_backbone(from_bytea(backbone))};
    cursor = {"0", head[1], changes.backbone->topology};
  }
  const std::string since = std::exchange(cursor.revision, head[0]);
  changes.conditions = stored::decode_conditions(from_bytea(head[2]), *cursor.topology);
  read_vpns(transaction, since, cursor, changes);
  read_events(transaction, cursor, changes);
  read_receipts(transaction, since, changes);
  changes.tokens = read_tokens(transaction);
  changes.retention_cutoff = read_retention_cutoff(transaction);
  return changes;
}

}  // namespace

ChangeSet read(Database& database, Cursor& cursor) {
  ChangeSet changes;
  database.transact([&](Transaction& transaction) {
    transaction.run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
    transaction.run("SET LOCAL bytea_output = hex");
    transaction.run(long_transaction);
    changes = read_since(transaction, cursor);
  });
  return changes;
}

}  // namespace hydrant::tables
