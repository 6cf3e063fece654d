#include "controller/store/encoding.hpp"

#include <algorithm>

#include "controller/model/hose_rule.hpp"
#include "controller/model/protobuf/convert.hpp"
#include "schema/stored.pb.h"

namespace hydrant::stored {
namespace {

using StoredStage = v1::StoredVpn::Stage;

static_assert(static_cast<int>(StagePurpose::service) == StoredStage::SERVICE &&
              static_cast<int>(StagePurpose::intermediate) == StoredStage::PASSAGE &&
              static_cast<int>(StagePurpose::failure) == StoredStage::FAILURE &&
              static_cast<int>(StagePurpose::removal) == StoredStage::REMOVAL);

template <typename Message>
Message parse(const std::string& bytes) {
  Message message;
  if (!message.ParseFromString(bytes)) throw v1::BadMessage("its bytes are damaged");
  return message;
}

// Protobuf produces an empty string for a message over 2 GiB. That must be an error, because an
// empty string would later be read as a valid, empty message.
std::string bytes_of(const google::protobuf::MessageLite& message) {
  std::string bytes;
  if (!message.SerializeToString(&bytes)) {
    throw std::length_error("cannot store more than 2 GiB at once");
  }
  return bytes;
}

// Returns the item's position in `seen`, and appends the item if it is new. This lets a shared item
// be written once and then referred to by its position. Several stages may share one Order, and a
// record may list one stage in several places.
template <typename T>
std::uint32_t position_in(std::vector<T>& seen, const T& item) {
  const auto position = std::ranges::find(seen, item) - seen.begin();
  if (position == std::ssize(seen)) seen.push_back(item);
  return static_cast<std::uint32_t>(position);
}

template <typename T>
const T& item_at(const std::vector<T>& items, std::uint32_t position) {
  if (position >= items.size()) throw v1::BadMessage("it refers to a part that it lacks");
  return items[position];
}

void write(const Order& order, v1::StoredVpn::Order& message) {
  v1::write(order.vpn, *message.mutable_vpn());
  message.set_revision(order.revision);
  for (const auto& [hose, size] : order.raises) {
    auto& raise = *message.add_raises();
    raise.set_hose_id(hose.value());
    raise.set_send_kbps(size.send.kbps());
    raise.set_receive_kbps(size.receive.kbps());
  }
  message.set_customer_revision(order.customer_revision);
  for (const auto& [hose, revision] : order.join_revisions) {
    auto& join = *message.add_joins();
    join.set_hose_id(hose.value());
    join.set_revision(revision);
  }
}

OrderPtr read(const v1::StoredVpn::Order& message, const Topology& topology) {
  Order order{v1::read(message.vpn(), topology), message.revision()};
  for (const auto& raise : message.raises()) {
    order.raises[HoseId(raise.hose_id())] = {Bandwidth::from_kbps(raise.send_kbps()),
                                             Bandwidth::from_kbps(raise.receive_kbps())};
  }
  order.customer_revision = message.customer_revision();
  for (const auto& join : message.joins()) {
    order.join_revisions[HoseId(join.hose_id())] = join.revision();
  }
  return std::make_shared<const Order>(std::move(order));
}

void write(HoseId hose, const HoseState& state, v1::StoredVpn::HoseState& message) {
  message.set_hose_id(hose.value());
  message.set_key_revision(state.key_revision);
  if (state.last_sample) {
    const std::chrono::nanoseconds since_epoch = state.last_sample->time_since_epoch();
    message.set_last_sample_unix_ns(since_epoch.count());
  }
  message.set_sized_by_rsvp(state.is_sized_by_rsvp);
}

HoseState read(const v1::StoredVpn::HoseState& message) {
  HoseState state{.key_revision = message.key_revision(),
                  .is_sized_by_rsvp = message.sized_by_rsvp()};
  if (message.has_last_sample_unix_ns()) {
    state.last_sample = Instant(std::chrono::nanoseconds(message.last_sample_unix_ns()));
  }
  return state;
}

void write(const Stage& stage, std::vector<OrderPtr>& orders, StoredStage& message) {
  message.set_generation(stage.generation.value());
  message.set_purpose(static_cast<StoredStage::Purpose>(stage.purpose));
  message.set_order(position_in(orders, stage.order));
  if (stage.layout.vpn != stage.order->vpn) v1::write(stage.layout.vpn, *message.mutable_served());
  for (const Tree& tree : stage.layout.plan.trees) v1::write(tree, *message.add_trees());
  message.set_optimal(stage.layout.plan.optimal);
  for (const auto& [site, reason] : stage.cut_off) {
    auto& cut_off = *message.add_cut_off();
    cut_off.set_site(site);
    cut_off.set_reason(reason);
  }
  for (const Layout& island : stage.islands) {
    auto& entry = *message.add_islands();
    v1::write(island.vpn, *entry.mutable_vpn());
    for (const Tree& tree : island.plan.trees) v1::write(tree, *entry.add_trees());
  }
}

// Reads a plan's trees, and computes its reservations and cost from them, as those are not stored.
Layout read_layout(Vpn vpn, const google::protobuf::RepeatedPtrField<v1::Tree>& trees,
                   const Topology& topology) {
  Plan plan;
  for (const v1::Tree& tree : trees) plan.trees.push_back(v1::read(tree, topology, vpn));
  plan.reservations = reservations_of(topology, vpn, plan.trees);
  plan.cost = cost_of(topology, plan.reservations);
  return {std::move(vpn), std::move(plan)};
}

StagePtr read(const StoredStage& message, const std::vector<OrderPtr>& orders,
              const Topology& topology) {
  if (!StoredStage::Purpose_IsValid(message.purpose())) {
    throw v1::BadMessage("a stage's purpose is unknown");
  }
  Stage stage{Generation(message.generation()), static_cast<StagePurpose>(message.purpose()),
              item_at(orders, message.order())};
  Vpn served = message.has_served() ? v1::read(message.served(), topology) : stage.order->vpn;
  stage.layout = read_layout(std::move(served), message.trees(), topology);
  stage.layout.plan.optimal = message.optimal();
  for (const auto& island : message.islands()) {
    stage.islands.push_back(
        read_layout(v1::read(island.vpn(), topology), island.trees(), topology));
  }
  for (const auto& cut : message.cut_off()) stage.cut_off.push_back({cut.site(), cut.reason()});
  return std::make_shared<const Stage>(std::move(stage));
}

// Writes the fields that come from agents' reports and from failures.
void write_health(const VpnRecord& record, v1::StoredVpn& message) {
  v1::write_ids(record.pending, *message.mutable_pending_pes());
  // The stored message calls a Stall `holdup`.
  if (record.stall) {
    message.mutable_holdup()->set_reason(record.stall->reason);
    message.mutable_holdup()->set_breaks_service(record.stall->breaks_service);
  }
  if (record.unconfirmed_since) {
    message.set_unconfirmed_since_unix_ms(unix_ms(*record.unconfirmed_since));
  }
  for (const auto& label : record.labels) v1::write(label, *message.add_labels());
  for (const std::string& link : record.former_drained_links) {
    message.add_former_drained_links(link);
  }
}

void read_health(const v1::StoredVpn& message, VpnRecord& record) {
  record.pending = v1::read_ids(message.pending_pes(), record.topology->node_ids());
  if (message.has_holdup()) {
    record.stall = {message.holdup().reason(), message.holdup().breaks_service()};
  }
  if (message.has_unconfirmed_since_unix_ms()) {
    record.unconfirmed_since = from_unix_ms(message.unconfirmed_since_unix_ms());
  }
  for (const auto& label : message.labels()) record.labels.push_back(v1::read(label));
  record.former_drained_links = {message.former_drained_links().begin(),
                                 message.former_drained_links().end()};
}

v1::StoredVpn message_of(const VpnRecord& record) {
  v1::StoredVpn message;
  message.set_id(record.id.value());
  message.set_reason(record.reason);
  message.set_highest_revision(record.highest_revision);
  for (const auto& [hose, state] : record.hose_states) {
    write(hose, state, *message.add_hose_states());
  }

  std::vector<StagePtr> stages;
  if (record.confirmed) message.set_settled(position_in(stages, record.confirmed));
  for (const StagePtr& stage : record.installed) message.add_standing(position_in(stages, stage));
  for (const StagePtr& stage : record.steps) message.add_steps(position_in(stages, stage));
  for (const StagePtr& stage : record.leftovers) message.add_leftovers(position_in(stages, stage));
  write_health(record, message);
  std::vector<OrderPtr> orders;
  for (const StagePtr& stage : stages) write(*stage, orders, *message.add_stages());
  for (const OrderPtr& order : orders) write(*order, *message.add_orders());
  return message;
}

RecordPtr read(const v1::StoredVpn& message, const TopologyPtr& topology) {
  std::vector<OrderPtr> orders;
  for (const auto& order : message.orders()) orders.push_back(read(order, *topology));
  std::vector<StagePtr> stages;
  for (const auto& stage : message.stages()) stages.push_back(read(stage, orders, *topology));

  VpnRecord record{.id = VpnId(message.id()), .topology = topology, .reason = message.reason()};
  record.highest_revision = message.highest_revision();
  // Release 0.1.0 did not store the highest revision. For a record from that release, the highest
  // revision among its orders is used instead.
  for (const OrderPtr& order : orders) {
    record.highest_revision = std::max(record.highest_revision, order->revision);
  }
  for (const auto& state : message.hose_states()) {
    record.hose_states[HoseId(state.hose_id())] = read(state);
  }
  if (message.has_settled()) record.confirmed = item_at(stages, message.settled());
  for (const std::uint32_t at : message.standing()) record.installed.push_back(item_at(stages, at));
  for (const std::uint32_t at : message.steps()) record.steps.push_back(item_at(stages, at));
  for (const std::uint32_t at : message.leftovers()) {
    record.leftovers.push_back(item_at(stages, at));
  }
  read_health(message, record);
  if (!record.confirmed && record.steps.empty()) throw v1::BadMessage("a VPN has no stage");
  record.booking = booking_for(record);
  return std::make_shared<const VpnRecord>(std::move(record));
}

v1::StoredBackbone message_of(const Backbone& backbone) {
  v1::StoredBackbone message;
  v1::write(*backbone.topology, *message.mutable_topology());
  if (backbone.target) v1::write(*backbone.target, *message.mutable_target());
  message.set_source_digest(backbone.source_digest);
  return message;
}

Backbone read(const v1::StoredBackbone& message) {
  const auto shared = [](const v1::Topology& topology) {
    return std::make_shared<const Topology>(v1::read(topology));
  };
  return {shared(message.topology()), message.has_target() ? shared(message.target()) : nullptr,
          message.source_digest()};
}

v1::StoredConditions message_of(const Conditions& conditions) {
  v1::StoredConditions message;
  for (const LaneId lane : conditions.down) message.add_down_lanes(lane.value());
  for (const std::string& name : conditions.drained_links) message.add_drained_links(name);
  for (const std::string& name : conditions.drained_nodes) message.add_drained_nodes(name);
  return message;
}

Conditions read(const v1::StoredConditions& message, const Topology& topology) {
  const std::vector<LaneId> down = v1::read_ids(message.down_lanes(), topology.lane_ids());
  return {{down.begin(), down.end()},
          {message.drained_links().begin(), message.drained_links().end()},
          {message.drained_nodes().begin(), message.drained_nodes().end()}};
}

void write(const Event& event, v1::Backup::Event& message) {
  message.set_id(event.id.value());
  message.set_unix_ms(unix_ms(event.time));
  message.set_kind(event.kind);
  message.set_actor(event.actor);
  message.set_message(event.message);
  message.set_vpn(event.vpn);
  message.set_customer(event.customer);
  message.set_link(event.link);
}

void write(const Token& token, v1::Backup::Token& message) {
  message.set_name(token.name);
  message.set_digest(token.digest);
  message.set_role(token.role);
  message.set_customer(token.customer);
  message.set_unix_ms(unix_ms(token.created));
}

void write(const IdempotencyReceipt& receipt, v1::Backup::Receipt& message) {
  message.set_key(receipt.key);
  message.set_request(receipt.request);
  message.set_unix_ms(unix_ms(receipt.time));
}

}  // namespace

std::string encode(const Backbone& backbone) {
  return bytes_of(message_of(backbone));
}

std::string encode(const Conditions& conditions) {
  return bytes_of(message_of(conditions));
}

std::string encode(const VpnRecord& record) {
  return bytes_of(message_of(record));
}

std::string encode(const ChangeSet& everything) {
  v1::Backup backup;
  *backup.mutable_backbone() = message_of(everything.backbone.value());
  *backup.mutable_conditions() = message_of(everything.conditions.value());
  for (const auto& [id, record] : everything.vpns) *backup.add_vpns() = message_of(*record);
  for (const Event& event : everything.events) write(event, *backup.add_events());
  for (const Token& token : everything.tokens.value_or(Tokens())) {
    write(token, *backup.add_tokens());
  }
  for (const IdempotencyReceipt& receipt : everything.receipts) {
    write(receipt, *backup.add_receipts());
  }
  return bytes_of(backup);
}

Backbone decode_backbone(const std::string& bytes) {
  return read(parse<v1::StoredBackbone>(bytes));
}

Conditions decode_conditions(const std::string& bytes, const Topology& topology) {
  return read(parse<v1::StoredConditions>(bytes), topology);
}

RecordPtr decode_record(const std::string& bytes, const TopologyPtr& topology) {
  return read(parse<v1::StoredVpn>(bytes), topology);
}

ChangeSet decode_everything(const std::string& bytes) {
  const auto backup = parse<v1::Backup>(bytes);
  ChangeSet all{.is_full_state = true, .backbone = read(backup.backbone()), .tokens = Tokens()};
  const TopologyPtr& topology = all.backbone->topology;
  all.conditions = read(backup.conditions(), *topology);
  for (const auto& vpn : backup.vpns()) all.vpns[VpnId(vpn.id())] = read(vpn, topology);
  for (const auto& e : backup.events()) {
    all.events.push_back({EventId(e.id()), from_unix_ms(e.unix_ms()), e.kind(), e.actor(),
                          e.message(), e.vpn(), e.customer(), e.link()});
  }
  for (const auto& t : backup.tokens()) {
    all.tokens->push_back(
        {t.name(), t.digest(), t.role(), t.customer(), from_unix_ms(t.unix_ms())});
  }
  for (const auto& r : backup.receipts()) {
    all.receipts.push_back({r.key(), r.request(), from_unix_ms(r.unix_ms())});
  }
  return all;
}

}  // namespace hydrant::stored
