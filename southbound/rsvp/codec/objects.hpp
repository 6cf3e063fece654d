// The objects of RSVP-TE and of the drafts, as plain values. layouts.hpp has their encodings.
//
// Byun, Wang, Yasukawa and Zamfir are the drafts that docs/protocol.md lists. A "private object" is
// one of Hydrant's own, in a class that RFC 3936 sets aside for private use.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/model/vpn.hpp"
#include "southbound/rsvp/codec/packet.hpp"

namespace hydrant::rsvp {

using Label = Id<struct LabelTag>;
using LspId = Id<struct LspTag, std::uint16_t>;

// A SESSION object.
struct Session {
  enum class Kind : std::uint8_t {
    ip,    // RFC 2205
    lsp,   // RFC 3209
    p2mp,  // RFC 4875, which Byun's VPN SESSION also uses
  };

  Kind kind = Kind::lsp;
  // In a `p2mp` session, this holds the P2MP ID as an IPv4 address. For a VPN, that ID is the VPN's
  // multicast group.
  IpAddress destination;
  // In a `p2mp` session, this address decides whether the object is IPv4 or IPv6. In other sessions
  // it has the same family as `destination`.
  IpAddress extended_tunnel_id;
  std::uint16_t tunnel_id = 0;  // for `ip`, the port
  std::uint16_t protocol = 0;   // for `ip`, the protocol and flags

  auto operator<=>(const Session&) const = default;
};

// The identity of a sender, which a SENDER_TEMPLATE and the matching FILTER_SPEC both carry. The
// comments on the members say which kinds use them.
struct Sender {
  enum class Kind : std::uint8_t {
    ip,             // RFC 2205
    lsp,            // RFC 3209
    p2mp,           // RFC 4875
    hose_specific,  // Byun, 6.1
    vpn_specific,   // Byun, 6.1
    extended,       // Wang, 6.1
  };

  Kind kind = Kind::lsp;
  IpAddress address;
  LspId lsp;    // for `ip`, the port
  HoseId hose;  // used by `hose_specific`, `vpn_specific` and `extended`
  // The kinds `p2mp`, `hose_specific` and `vpn_specific` use the next two members. The originator
  // has the same address family as `address`.
  IpAddress sub_group_originator;
  std::uint16_t sub_group = 0;
  VpnId vpn;  // used only by Wang's kind, `extended`

  auto operator<=>(const Sender&) const = default;
};

// The two sizes of a hose, which Wang calls its ingress and egress sizes.
struct HoseSizes {
  Bandwidth send;
  Bandwidth receive;

  bool operator==(const HoseSizes&) const = default;
};

// A TLV of an IF_ID object (RFC 3471, 9.1.1).
struct InterfaceTlv {
  enum class Type : std::uint16_t {
    ipv4 = 1,
    ipv6 = 2,
    index = 3,
    component_downstream = 4,
    component_upstream = 5,
  };

  [[nodiscard]] bool is_known() const {
    return type >= Type::ipv4 && type <= Type::component_upstream;
  }

  Type type = Type::index;
  IpAddress address;  // always IPv4 for the three types that have an `id`
  std::uint32_t id = 0;
  Bytes value;  // the contents of a TLV of unknown type, which is forwarded unread

  bool operator==(const InterfaceTlv&) const = default;
};

// An RSVP_HOP object. If it has `interfaces`, it is the IF_ID form (RFC 3473, 8.1.1).
struct RsvpHop {
  IpAddress address;
  std::uint32_t handle = 0;
  std::vector<InterfaceTlv> interfaces;

  bool operator==(const RsvpHop&) const = default;
};

// The error code of an ERROR_SPEC. The last three come from Wang's draft. Their numbers on the wire
// depend on the code points, so the codec translates them to and from the values here.
enum class ErrorCode : std::uint16_t {
  confirmation = 0,
  admission_control = 1,
  policy_control = 2,
  no_path = 3,
  no_sender = 4,
  conflicting_style = 5,
  unknown_style = 6,
  preempted = 12,
  unknown_class = 13,
  unknown_ctype = 14,
  traffic_control = 21,
  system = 23,
  routing_problem = 24,
  notify = 25,
  insufficient_resources = 256,
  unknown_hose = 257,
  unknown_vpn = 258,
};

// The error values that go with ErrorCode::admission_control, traffic_control and routing_problem.
namespace error_value {
inline constexpr std::uint16_t bandwidth_unavailable = 2;
inline constexpr std::uint16_t service_unsupported = 2;
inline constexpr std::uint16_t bad_explicit_route = 1;
inline constexpr std::uint16_t bad_strict_node = 2;
inline constexpr std::uint16_t bad_loose_node = 3;
inline constexpr std::uint16_t bad_initial_subobject = 4;
inline constexpr std::uint16_t no_route = 5;
inline constexpr std::uint16_t unacceptable_label = 6;
inline constexpr std::uint16_t routing_loop = 7;
inline constexpr std::uint16_t label_allocation_failure = 9;
inline constexpr std::uint16_t unsupported_l3pid = 10;
inline constexpr std::uint16_t bad_label_set = 11;
inline constexpr std::uint16_t unsupported_switching = 12;
inline constexpr std::uint16_t unsupported_encoding = 14;
}  // namespace error_value

// An ERROR_SPEC object (RFC 2205, A.5).
struct ErrorSpec {
  static constexpr std::uint8_t in_place = 0x01;
  static constexpr std::uint8_t path_state_removed = 0x04;

  IpAddress node;
  std::uint8_t flags = 0;
  ErrorCode code = ErrorCode::confirmation;
  std::uint16_t value = 0;
  std::vector<InterfaceTlv> interfaces;  // only in the IF_ID form (RFC 3473, 8.2)

  bool operator==(const ErrorSpec&) const = default;
};

// The reservation style (RFC 2205, A.7).
enum class Style : std::uint32_t {
  wildcard_filter = 0x11,
  fixed_filter = 0x0a,
  shared_explicit = 0x12,
};

// A SENDER_TSPEC or FLOWSPEC (RFC 2210). Rates are in bytes a second.
struct Traffic {
  // The RSpec of the guaranteed service.
  struct Guarantee {
    float rate = 0;
    std::uint32_t slack = 0;

    bool operator==(const Guarantee&) const = default;
  };

  // Returns a token bucket for this rate, with `exact` set if a float cannot represent the rate.
  static Traffic of(Bandwidth rate);
  static Traffic null(std::uint32_t max_packet) {
    return {.max_packet = max_packet, .is_null = true};
  }
  [[nodiscard]] Bandwidth bandwidth() const;

  float rate = 0;
  float bucket = 0;
  float peak = 0;
  std::uint32_t min_unit = 0;
  std::uint32_t max_packet = 1500;
  std::optional<Guarantee> guarantee;  // only in a FLOWSPEC; absent for controlled load
  std::optional<Bandwidth> exact;      // the private object EXACT_RATE, if `rate` is rounded
  // The Null Service (RFC 2997) asks for no resources, so only `max_packet` applies to it.
  bool is_null = false;
  // A SENDER_TSPEC may offer the Null Service after its token bucket. If it does, this member holds
  // the offer's largest packet size.
  std::optional<std::uint32_t> null_offer;

  bool operator==(const Traffic&) const = default;
};

// One subobject of an explicit or recorded route. The comments on the kinds say which members each
// one uses.
struct Hop {
  enum class Kind : std::uint8_t {
    address,            // `address` and `prefix`
    unnumbered,         // router ID `address` and interface `number` (RFC 3477)
    label,              // `number`
    component_address,  // `address` (Zamfir)
    component_id,       // `number` (Zamfir)
    opaque,             // `number` is one 32-bit word of a subobject of unknown type
  };

  static constexpr std::uint8_t global_label = 0x01;  // in `flags`: valid on any interface

  static Hop strict(const IpAddress& address) {
    return {.prefix = static_cast<std::uint8_t>(8 * address.bytes().size()), .address = address};
  }
  static Hop unnumbered(const IpAddress& router, std::uint32_t interface);
  static Hop label(Label label);
  static Hop component(ComponentId id);

  Kind kind = Kind::address;
  bool loose = false;
  bool upstream = false;    // the U bit of a label or component
  std::uint8_t flags = 0;   // the flags of a recorded address, interface or label
  std::uint8_t prefix = 0;  // the prefix length, or the C-Type of a label
  IpAddress address;
  std::uint32_t number = 0;

  bool operator==(const Hop&) const = default;
};

// An explicit or recorded route. If it is empty, the message has no such object.
using Route = std::vector<Hop>;

// The Hose IDs of the two ends of an LSP. Wang's form of the explicit route (section 6.3) carries
// them with each address.
struct HosePair {
  HoseId source;
  HoseId destination;

  bool operator==(const HosePair&) const = default;
};

struct LabelRequest {
  // The LSP encoding and switching types of a generalized request (RFC 3471, 3.1).
  std::optional<std::uint16_t> generalized;
  std::uint16_t l3pid = 0x0800;

  bool operator==(const LabelRequest&) const = default;
};

struct SessionAttribute {
  static constexpr std::uint8_t record_labels = 0x02;
  static constexpr std::uint8_t shared_explicit = 0x04;

  struct Affinities {
    std::uint32_t exclude_any = 0;
    std::uint32_t include_any = 0;
    std::uint32_t include_all = 0;

    bool operator==(const Affinities&) const = default;
  };

  std::optional<Affinities> affinities;
  std::uint8_t setup_priority = 7;
  std::uint8_t hold_priority = 7;
  std::uint8_t flags = 0;
  std::string name;  // at most 255 bytes

  bool operator==(const SessionAttribute&) const = default;
};

// An LSP_ATTRIBUTES object (RFC 5420).
struct LspAttributes {
  static constexpr std::uint32_t merge_allowed = 1U << 0;  // Yasukawa, 4.1: bit 31

  std::uint32_t flags = 0;  // the first 32 bits of the Attribute Flags TLV
  Bytes more_flags;         // the rest of that TLV
  Bytes other_tlvs;         // the other TLVs, as they are on the wire

  bool operator==(const LspAttributes&) const = default;
};

// An object that is not decoded, and is kept as it was received.
struct OpaqueObject {
  std::uint8_t class_number = 0;
  std::uint8_t ctype = 0;
  Bytes body;

  bool operator==(const OpaqueObject&) const = default;
};

// Returns the body of the ADSPEC that a sender starts with (RFC 2210, 3.3).
Bytes default_adspec();
// Returns the composed MTU among an ADSPEC's general parameters, if it has one (RFC 2210, 3.3.2).
std::optional<std::uint32_t> path_mtu_in(ByteView adspec);

// The values below travel in private objects.

// One of the senders that a merged Path stands for, in the object MERGED_SENDERS.
struct MergedSender {
  HoseId hose;
  Bandwidth rate;
  Generation generation;

  bool operator==(const MergedSender&) const = default;
};

// The object ENDS, which names the VPN and the hoses that an LSP joins. A pipe or sink tree needs
// this object, because RFC 3209's SESSION and SENDER_TEMPLATE have no fields for those IDs.
struct LspEnds {
  VpnId vpn;
  HoseId source;
  HoseId destination;

  bool operator==(const LspEnds&) const = default;
};

// The object LEAF_STATE, in which a Resv reports on one egress.
struct LeafState {
  Generation generation;
  // The sum of the receive hoses of the egress's sites, counting only the sites that the sender is
  // allowed to reach.
  Bandwidth receive_total;

  bool operator==(const LeafState&) const = default;
};

}  // namespace hydrant::rsvp
