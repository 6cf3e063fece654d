// The messages that routers and agents exchange, as plain values. The objects that only the session
// layer uses (TIME_VALUES, MESSAGE_ID, acknowledgements, INTEGRITY and Hello) are in delivery.hpp.
#pragma once

#include <variant>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::rsvp {

// The objects that a router forwards without reading them. They are POLICY_DATA, PROTECTION,
// ADMIN_STATUS, FAST_REROUTE, and unknown classes of the form 11bbbbbb (RFC 2205, 3.10).
using PassedOn = std::vector<OpaqueObject>;

// A SENDER_TEMPLATE and the objects that belong to it (RFC 2205, 3.1.3).
struct SenderDescriptor {
  Sender sender;
  HoseSizes sizes;  // only in Wang's template
  // A tear or an error may have no TSpec. In a merged shared-explicit Path, only the first sender
  // has a TSpec.
  std::optional<Traffic> tspec;
  Bytes adspec;  // the ADSPEC's body, or empty if there is none
  Route recorded;
  std::optional<Label> upstream_label;
  std::optional<Label> recovery_label;

  bool operator==(const SenderDescriptor&) const = default;
};

// One sub-LSP of a Path, which RFC 4875 calls an S2L sub-LSP descriptor. The first sub-LSP's route
// is in Path::route instead.
struct PathLeaf {
  IpAddress destination;
  Route route;  // the SECONDARY_EXPLICIT_ROUTE

  bool operator==(const PathLeaf&) const = default;
};

struct Path {
  Session session;
  RsvpHop hop;
  Route route;
  std::optional<HosePair> route_hoses;  // if present, `route` is encoded in Wang's form
  std::optional<LabelRequest> label_request;
  std::vector<Label> label_set;  // the labels allowed (RFC 3473, 2.6); empty allows any
  std::optional<SessionAttribute> attribute;
  std::optional<LspAttributes> lsp_attributes;
  std::optional<IpAddress> notify;  // NOTIFY_REQUEST
  std::optional<Style> style;       // Yasukawa, 4.2.1
  std::optional<Generation> generation;
  std::optional<SiteRole> role;
  std::optional<LspEnds> ends;
  std::vector<MergedSender> merged;
  std::vector<SenderDescriptor> senders;  // at least one, and several after a merge
  std::vector<PathLeaf> leaves;
  PassedOn passed_on;

  bool operator==(const Path&) const = default;
};

// A Path that is returned to the neighbour that sent it, after that neighbour restarts (RFC 5063).
struct RecoveryPath {
  Path path;

  bool operator==(const RecoveryPath&) const = default;
};

// One sub-LSP of a Resv, which RFC 4875 calls an S2L sub-LSP descriptor. The first sub-LSP's label
// and route are in the enclosing Flow instead.
struct ResvLeaf {
  IpAddress destination;
  std::optional<Label> label;  // Byun's S2L LABEL
  Route recorded;              // the SECONDARY_RECORD_ROUTE
  std::optional<LeafState> state;

  bool operator==(const ResvLeaf&) const = default;
};

// A flow descriptor (RFC 2205, 3.1.4). A descriptor without a flowspec shares the previous one's
// flowspec, as the filters of a shared-explicit Resv do.
struct Flow {
  std::optional<Traffic> flowspec;
  std::optional<Sender> filter;  // absent only for the wildcard style
  std::optional<Label> label;
  Route recorded;
  std::optional<LeafState> state;  // used only if `leaves` is empty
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
  // A Resv that is too long for one packet is split into numbered pieces. Together they make up the
  // reservation, and each is refreshed and expires separately.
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
  std::vector<PathLeaf> leaves;  // empty to tear down all sub-LSPs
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

// A Notify message (RFC 3473, 4.3). One with no sessions reports on the node `error.node`, or on
// the interfaces in `error.interfaces`.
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

// Asks a PE to add a hose to a VPN (Wang, 4.2).
struct VpnRequest {
  VpnId vpn;
  HoseId hose;
  HoseSizes sizes;
  IpAddress address;
  std::uint16_t ce_count = 0;

  bool operator==(const VpnRequest&) const = default;
};

// Accepts a request for a hose (Wang, 4.3.1).
struct VpnAck {
  VpnId vpn;
  HoseId hose;
  HoseSizes sizes;
  IpAddress address;

  bool operator==(const VpnAck&) const = default;
};

// Refuses a request for a hose (Wang, 4.3.2). With the reason `quit`, it takes the hose out of its
// VPN instead.
struct VpnNack {
  enum class Reason : std::uint8_t { quit, policy, integrity, hose_collision, vpn_collision };

  VpnId vpn;
  HoseId hose;
  IpAddress address;
  Reason reason = Reason::quit;

  bool operator==(const VpnNack&) const = default;
};

// Confirms that a change of a VPN is complete (Wang, 4.3.3).
struct ReroutingAck {
  VpnId vpn;
  std::uint16_t ce_count = 0;

  bool operator==(const ReroutingAck&) const = default;
};

// Changes the sizes of a hose (Wang, 4.4).
struct HoseResizing {
  enum class Type : std::uint8_t { active = 1, inactive = 2 };

  Type type = Type::active;
  VpnId vpn;
  HoseId hose;
  HoseSizes sizes;

  bool operator==(const HoseResizing&) const = default;
};

// Tells CEs what bandwidth and delay the network can offer (Wang, 4.5).
struct NetInfNotify {
  VpnId vpn;
  std::vector<HoseId> hoses;
  Bandwidth max_bandwidth;
  std::uint32_t min_delay_us = 0;

  bool operator==(const NetInfNotify&) const = default;
};

// Wang's Hose-Notify message, which carries exactly one of the six objects above.
struct HoseNotify {
  using Body = std::variant<VpnRequest, VpnAck, VpnNack, ReroutingAck, HoseResizing, NetInfNotify>;

  Body body;
  std::optional<Session> session;  // the VPN's session, which holds its multicast group
  std::optional<Generation> generation;
  std::optional<SiteRole> role;
  PassedOn passed_on;

  bool operator==(const HoseNotify&) const = default;
};

using Message = std::variant<Path, Resv, PathErr, ResvErr, PathTear, ResvTear, ResvConf,
                             RecoveryPath, Notify, HoseNotify>;

// These return the tear that removes all the state that the message installs.
PathTear tear_of(const Path& path);
ResvTear tear_of(const Resv& resv);

}  // namespace hydrant::rsvp
