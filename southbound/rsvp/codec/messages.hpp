// The messages that routers and agents exchange, as values. What only the session layer needs
// (TIME_VALUES, MESSAGE_ID, acknowledgements, INTEGRITY, Hello) is in delivery.hpp.
#pragma once

#include <variant>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::rsvp {

// Objects that a router passes on without reading: POLICY_DATA, PROTECTION, ADMIN_STATUS, and
// unknown classes of the form 11bbbbbb (RFC 2205, 3.10).
using PassedOn = std::vector<OpaqueObject>;

struct SenderDescriptor {
  Sender sender;
  HoseSizes sizes;  // only in Wang's template
  // Absent in a tear or an error that has none, and after the first sender of a merged SE Path.
  std::optional<Traffic> tspec;
  Bytes adspec;  // its body; empty for none
  Route recorded;
  std::optional<Label> upstream_label;
  std::optional<Label> recovery_label;

  bool operator==(const SenderDescriptor&) const = default;
};

// An S2L sub-LSP descriptor of a Path. The first one's route is the Path's own.
struct PathLeaf {
  IpAddress destination;
  Route route;  // SERO

  bool operator==(const PathLeaf&) const = default;
};

struct Path {
  Session session;
  RsvpHop hop;
  Route route;
  std::optional<HosePair> route_hoses;  // with it, `route` has Wang's form
  std::optional<LabelRequest> label_request;
  std::vector<Label> label_set;  // RFC 3473, 2.6; empty for any label
  std::optional<SessionAttribute> attribute;
  std::optional<LspAttributes> lsp_attributes;
  std::optional<IpAddress> notify;  // NOTIFY_REQUEST
  std::optional<Style> style;       // Yasukawa, 4.2.1
  std::optional<Generation> generation;
  std::optional<SiteRole> role;
  std::optional<Ends> ends;
  std::vector<MergedSender> merged;
  std::vector<SenderDescriptor> senders;  // one, or several after a merge; never none
  std::vector<PathLeaf> leaves;
  PassedOn passed_on;

  bool operator==(const Path&) const = default;
};

// A Path handed back to the neighbour that sent it, after that one restarted (RFC 5063).
struct RecoveryPath {
  Path path;

  bool operator==(const RecoveryPath&) const = default;
};

// An S2L sub-LSP descriptor of a Resv. The first one's label and route are the flow's own.
struct ResvLeaf {
  IpAddress destination;
  std::optional<Label> label;  // Byun's S2L LABEL
  Route recorded;              // SRRO
  std::optional<LeafState> state;

  bool operator==(const ResvLeaf&) const = default;
};

// A flow descriptor. Without a flowspec it shares that of the one before, as in an SE list.
struct Flow {
  std::optional<Traffic> flowspec;
  std::optional<Sender> filter;  // absent only for the wildcard style
  std::optional<Label> label;
  Route recorded;
  std::optional<LeafState> state;  // for a flow without leaves
  std::vector<ResvLeaf> leaves;
  bool is_generalized = false;  // `label` has the form of RFC 3473, 2.3

  bool operator==(const Flow&) const = default;
};

struct Resv {
  Session session;
  RsvpHop hop;
  std::optional<IpAddress> confirm;  // RESV_CONFIRM
  std::optional<IpAddress> notify;
  Style style = Style::shared_explicit;
  // The pieces of a Resv that was split are numbered. They add up, and each is a state of its own.
  std::uint8_t piece = 0;
  std::vector<Flow> flows;
  PassedOn passed_on;

  bool operator==(const Resv&) const = default;
};

struct PathTear {
  Session session;
  RsvpHop hop;
  std::optional<Generation> generation;  // asks for a PathErr that confirms the tear
  std::vector<SenderDescriptor> senders;
  std::vector<PathLeaf> leaves;  // none for all of them
  PassedOn passed_on;

  bool operator==(const PathTear&) const = default;
};

struct ResvTear {
  Session session;
  RsvpHop hop;
  Style style = Style::shared_explicit;
  std::uint8_t piece = 0;
  std::vector<Flow> flows;
  PassedOn passed_on;

  bool operator==(const ResvTear&) const = default;
};

struct PathErr {
  Session session;
  ErrorSpec error;
  std::optional<Generation> generation;
  std::vector<SenderDescriptor> senders;
  std::vector<PathLeaf> leaves;
  PassedOn passed_on;

  bool operator==(const PathErr&) const = default;
};

struct ResvErr {
  Session session;
  RsvpHop hop;
  ErrorSpec error;
  Style style = Style::shared_explicit;
  std::vector<Flow> flows;
  PassedOn passed_on;

  bool operator==(const ResvErr&) const = default;
};

struct ResvConf {
  Session session;
  ErrorSpec error;
  IpAddress confirm;
  Style style = Style::shared_explicit;
  std::vector<Flow> flows;
  PassedOn passed_on;

  bool operator==(const ResvConf&) const = default;
};

// RFC 3473, 4.3. With no sessions it tells of the node or its `error.interfaces` alone.
struct Notify {
  struct NotifySession {
    Session session;
    std::vector<SenderDescriptor> senders;
    std::vector<Flow> flows;

    bool operator==(const NotifySession&) const = default;
  };

  ErrorSpec error;
  std::vector<NotifySession> sessions;
  PassedOn passed_on;

  bool operator==(const Notify&) const = default;
};

// Wang, 4.2.
struct VpnRequest {
  VpnId vpn;
  HoseId hose;
  HoseSizes sizes;
  IpAddress address;
  std::uint16_t ce_count = 0;

  bool operator==(const VpnRequest&) const = default;
};

// Wang, 4.3.1.
struct VpnAck {
  VpnId vpn;
  HoseId hose;
  HoseSizes sizes;
  IpAddress address;

  bool operator==(const VpnAck&) const = default;
};

// Wang, 4.3.2.
struct VpnNack {
  enum class Reason : std::uint8_t { quit, policy, integrity, hose_collision, vpn_collision };

  VpnId vpn;
  HoseId hose;
  IpAddress address;
  Reason reason = Reason::quit;

  bool operator==(const VpnNack&) const = default;
};

// Wang, 4.3.3.
struct ReroutingAck {
  VpnId vpn;
  std::uint16_t ce_count = 0;

  bool operator==(const ReroutingAck&) const = default;
};

// Wang, 4.4.
struct HoseResizing {
  enum class Type : std::uint8_t { active = 1, inactive = 2 };

  Type type = Type::active;
  VpnId vpn;
  HoseId hose;
  HoseSizes sizes;

  bool operator==(const HoseResizing&) const = default;
};

// Wang, 4.5.
struct NetInfNotify {
  VpnId vpn;
  std::vector<HoseId> hoses;
  Bandwidth max_bandwidth;
  std::uint32_t min_delay_us = 0;

  bool operator==(const NetInfNotify&) const = default;
};

struct HoseNotify {
  using Body = std::variant<VpnRequest, VpnAck, VpnNack, ReroutingAck, HoseResizing, NetInfNotify>;

  Body body;
  std::optional<Session> session;  // the VPN's, which holds its multicast group
  std::optional<Generation> generation;
  std::optional<SiteRole> role;
  PassedOn passed_on;

  bool operator==(const HoseNotify&) const = default;
};

using Message = std::variant<Path, Resv, PathErr, ResvErr, PathTear, ResvTear, ResvConf,
                             RecoveryPath, Notify, HoseNotify>;

// The tear that ends all of what a message set up.
PathTear tear_of(const Path& path);
ResvTear tear_of(const Resv& resv);

}  // namespace hydrant::rsvp
