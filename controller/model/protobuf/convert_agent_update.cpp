#include "controller/model/protobuf/convert.hpp"
#include "schema/agent.pb.h"

namespace hydrant::v1 {
namespace {

Report::Fault::Kind kind_of(FaultKind kind) {
  switch (kind) {
    case FaultKind::refused:
      return Report::Fault::REFUSED;
    case FaultKind::link_down:
      return Report::Fault::LINK_DOWN;
    case FaultKind::unreachable:
      break;
  }
  return Report::Fault::UNREACHABLE;
}

// An agent of release 0.1.0 sends no fault kind, so this function infers the kind from the fixed
// wording of the reason. Such an agent gives up after a timeout. A timeout therefore counts as a
// broken route, which makes the controller retry.
FaultKind kind_by_words(std::string_view reason) {
  if (reason == "it does not answer") return FaultKind::unreachable;
  const bool is_broken =
      reason.ends_with(" is down") || reason == "its LSPs were not confirmed in time";
  return is_broken ? FaultKind::link_down : FaultKind::refused;
}

FaultKind kind_in(const Report::Fault& message) {
  switch (message.kind()) {
    case Report::Fault::UNSTATED:
      return kind_by_words(message.reason());
    case Report::Fault::REFUSED:
      return FaultKind::refused;
    case Report::Fault::LINK_DOWN:
      return FaultKind::link_down;
    // A kind that a later release adds is treated as `unreachable`, because that fault never makes
    // the controller give a VPN up.
    default:
      return FaultKind::unreachable;
  }
}

void write_fault(const Fault& fault, Report::Fault& message) {
  message.set_router(fault.router);
  message.set_reason(fault.reason);
  if (fault.lane) message.set_lane(fault.lane->value());
  message.set_kind(kind_of(fault.kind));
  write_ids(fault.suspects, *message.mutable_suspect_lanes());
}

Fault read_fault(const Report::Fault& message, const hydrant::Topology& topology) {
  Fault fault{.router = message.router(),
              .reason = message.reason(),
              .kind = kind_in(message),
              .suspects = read_ids(message.suspect_lanes(), topology.lane_ids())};
  if (message.has_lane()) fault.lane = read_id(message.lane(), topology.lane_ids());
  return fault;
}

void write_report(const hydrant::Report& report, Report& message) {
  message.set_vpn_id(report.id.value());
  message.set_generation(report.generation.value());
  if (report.fault) write_fault(*report.fault, *message.mutable_fault());
  write_ids(report.recorded, *message.mutable_recorded_lanes());
  write_ids(report.pending, *message.mutable_pending_pes());
  for (const auto& label : report.labels) write(label, *message.add_labels());
  message.set_repaired(report.was_repaired);
  message.set_fencing_token(report.token.value());
}

hydrant::Report read_report(const Report& message, const hydrant::Topology& topology) {
  hydrant::Report report{.id = VpnId(message.vpn_id()),
                         .generation = Generation(message.generation()),
                         .recorded = read_ids(message.recorded_lanes(), topology.lane_ids()),
                         .pending = read_ids(message.pending_pes(), topology.node_ids()),
                         .was_repaired = message.repaired(),
                         .token = FencingToken(message.fencing_token())};
  if (message.has_fault()) report.fault = read_fault(message.fault(), topology);
  for (const auto& label : message.labels()) report.labels.push_back(read(label));
  return report;
}

}  // namespace

void write(const AgentUpdate& update, FromAgent& message) {
  for (const hydrant::Report& report : update.reports) {
    write_report(report, *message.add_reports());
  }
  for (const auto& [lane, is_up] : update.lanes) {
    LaneState& state = *message.add_lanes();
    state.set_lane(lane.value());
    state.set_up(is_up);
  }
  if (update.reach) {
    Reach& reach = *message.mutable_reach();
    reach.Clear();
    write_ids(update.reach->pes, *reach.mutable_pes());
    reach.set_may_reach_others(update.reach->may_reach_others);
  }
  for (const hydrant::AuditResult& result : update.audits) {
    AuditResult& audit = *message.add_audits();
    audit.set_pe(result.pe.value());
    write_ids(result.other_vpns, *audit.mutable_other_vpn_ids());
    audit.set_complete(result.is_complete);
  }
  if (update.newer_token != FencingToken()) {
    message.set_newer_fencing_token(update.newer_token.value());
  }
}

AgentUpdate read(const FromAgent& message, const hydrant::Topology& topology) {
  AgentUpdate update{.newer_token = FencingToken(message.newer_fencing_token())};
  for (const Report& report : message.reports()) {
    update.reports.push_back(read_report(report, topology));
  }
  for (const LaneState& state : message.lanes()) {
    update.lanes.push_back({read_id(state.lane(), topology.lane_ids()), state.up()});
  }
  if (message.has_reach()) {
    update.reach = {read_ids(message.reach().pes(), topology.node_ids()),
                    message.reach().may_reach_others()};
  }
  for (const AuditResult& audit : message.audits()) {
    hydrant::AuditResult result{.pe = read_id(audit.pe(), topology.node_ids()),
                                .is_complete = audit.complete()};
    for (const std::uint32_t id : audit.other_vpn_ids()) result.other_vpns.emplace_back(id);
    update.audits.push_back(std::move(result));
  }
  return update;
}

}  // namespace hydrant::v1
