// The numbers on the wire: message types, classes and C-Types. The table is in code_points.cpp.
#pragma once

#include <cstdint>
#include <string_view>

namespace hydrant::rsvp {

enum class CodePoints : std::uint8_t {
  wide,   // collides with nothing assigned, and has wide fields
  draft,  // Wang's own numbers and layouts
};

enum class MessageType : std::uint8_t {
  path = 1,
  resv = 2,
  path_err = 3,
  resv_err = 4,
  path_tear = 5,
  resv_tear = 6,
  resv_conf = 7,
  resv_tear_conf = 10,
  bundle = 12,
  ack = 13,
  srefresh = 15,
  hello = 20,
  notify = 21,
  challenge = 25,
  response = 26,
  recovery_path = 30,
  hose_notify = 240,
};

std::string_view name_of(MessageType type);

// Opens the body of each object of a private class (RFC 3936). It is the one for documentation.
inline constexpr std::uint32_t enterprise_number = 32473;

// What an object is, whichever numbers it has.
enum class ObjectType : std::uint8_t {
  session,
  hop,
  integrity,
  time_values,
  error,
  style,
  flowspec,
  filter,
  sender_template,
  tspec,
  adspec,
  confirm,
  label,
  label_request,
  explicit_route,
  record_route,
  hello,
  message_id,
  ack,
  id_list,
  recovery_label,
  upstream_label,
  label_set,
  leaf,
  challenge,
  restart_capability,
  capability,
  notify_request,
  lsp_attributes,
  secondary_explicit_route,
  secondary_record_route,
  session_attribute,
  leaf_label,
  exact_rate,
  piece,
  generation,
  role,
  merged_senders,
  leaf_state,
  ends,
  addresses,
  fence,
  // Only in a Hose-Notify, where their numbers come before any others.
  vpn_request,
  vpn_ack,
  vpn_nack,
  rerouting_ack,
  hose_resizing,
  net_inf_notify,
};
using Slot = ObjectType;

// Which layout an object has, among those of its slot.
struct Subtype {
  std::uint8_t variant = 0;
  bool v6 = false;

  bool operator==(const Subtype&) const = default;
};

struct ObjectCode {
  std::uint8_t class_number = 0;
  std::uint8_t ctype = 0;

  // RFC 3936, 2.2: the last four classes of each of RFC 2205's three ranges.
  [[nodiscard]] bool is_private() const { return class_number >= 124 && class_number % 64 >= 60; }
  bool operator==(const ObjectCode&) const = default;
};

struct ObjectFormat {
  ObjectType object_type;
  Subtype subtype;
  ObjectCode wide;
  ObjectCode draft = wide;

  [[nodiscard]] ObjectCode code(CodePoints code_points) const {
    return code_points == CodePoints::wide ? wide : draft;
  }
};

// These give null for what the table lacks.
const ObjectFormat* find_format(ObjectCode code, CodePoints code_points, MessageType within);
const ObjectFormat* find_format(ObjectType object_type, Subtype subtype);

const ObjectFormat& first_format(ObjectType object_type);
std::string_view name_of(ObjectType object_type);

// The name of an assigned class, whatever the C-Type, or else nothing.
std::string_view name_of_class(std::uint8_t class_number);

// What RFC 2205, 3.10 has a speaker do with an object that has no form here.
enum class Treatment { ignore, pass_on, reject_class, reject_ctype };
Treatment treatment_of(ObjectCode code);

// The first of the numbers of Wang's three error codes (6.4).
constexpr std::uint8_t first_hose_error(CodePoints code_points) {
  return code_points == CodePoints::wide ? 240 : 15;
}

// Types of route subobjects. The last three are Zamfir's.
enum class SubobjectType : std::uint8_t {
  ipv4 = 1,
  ipv6 = 2,
  label = 3,
  unnumbered = 4,
  component_ipv4 = 10,
  component_id = 11,
  component_ipv6 = 12,
};

}  // namespace hydrant::rsvp
