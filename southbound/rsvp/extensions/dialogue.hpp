// What agents and routers say to each other beyond the drafts, made of the drafts' own messages.
#pragma once

#include <optional>

#include "southbound/rsvp/extensions/naming.hpp"

namespace hydrant::extensions {

// "What do you hold?" A PE answers with a RecoveryPath for each Path that starts there, a VPN_ACK
// for each hose and, once those have arrived, the end of the survey. From its first survey on, an
// agent also hears of the router's dead links. It is a VPN_Request for hose 0, which no site has.
struct StateSync {
  std::optional<VpnId> vpn;  // none for all
  std::uint64_t serial = 0;  // 0 asks only for the dead links

  bool operator==(const StateSync&) const = default;
};

rsvp::HoseNotify start_of(const StateSync& state_sync);
rsvp::HoseNotify end_of(const StateSync& state_sync);
std::optional<StateSync> state_sync_started_by(const rsvp::HoseNotify& notify);
std::optional<StateSync> state_sync_ended_by(const rsvp::HoseNotify& notify);

// The answer to a PathTear that has a generation: nothing of the LSP is left from here downstream.
rsvp::PathErr teardown_confirmation(const LspName& name, const IpAddress& router);
bool confirms_teardown(const rsvp::PathErr& error);

// One direction of a link, by the address of the interface that it leaves, or one component of it.
struct LaneName {
  IpAddress interface;
  std::optional<ComponentId> component;

  bool operator==(const LaneName&) const = default;
};

void append_tlvs(std::vector<rsvp::InterfaceTlv>& tlvs, const LaneName& lane);
std::vector<LaneName> lanes_named_by(const std::vector<rsvp::InterfaceTlv>& tlvs);

// All that is dead at one router. Notices may overtake each other, so they are numbered.
struct DeadLinks {
  IpAddress router;
  std::uint16_t serial = 0;  // 15 bits, and it wraps
  std::vector<LaneName> dead;

  [[nodiscard]] bool is_before(const DeadLinks& other) const;
};

rsvp::Notify notice_of(const DeadLinks& dead_links);
std::optional<DeadLinks> dead_links_in(const rsvp::Notify& notify);

}  // namespace hydrant::extensions
