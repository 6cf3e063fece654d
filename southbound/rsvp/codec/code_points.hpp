// The numbers that go on the wire: message types, classes and C-Types. The table of objects is in
// code_points.cpp.
#pragma once

#include <cstdint>
#include <string_view>

namespace hydrant::rsvp {

// The two sets of numbers for the drafts' objects. All speakers in a network must use the same set.
enum class CodePoints : std::uint8_t {
  wide,   // numbers that collide with no assigned ones, and wider fields than Wang's
  draft,  // the numbers and field widths that Wang's draft gives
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

// The body of each object of a private class starts with an enterprise number (RFC 3936). Hydrant
// uses the number that is reserved for documentation.
inline constexpr std::uint32_t enterprise_number = 32473;

// The kind of an object, whatever class and C-Type it has on the wire.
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
  // The types below occur only in a Hose-Notify. Some share their class and C-Type with a type
  // above, and within a Hose-Notify those numbers mean the type below.
  vpn_request,
  vpn_ack,
  vpn_nack,
  rerouting_ack,
  hose_resizing,
  net_inf_notify,
};

// Selects one form of an ObjectType. Each form has its own C-Type.
struct Subtype {
  std::uint8_t variant = 0;  // such as a Session::Kind, or 1 for the IF_ID form of an RSVP_HOP
  bool v6 = false;

  bool operator==(const Subtype&) const = default;
};

// The class and C-Type in an object's header.
struct ObjectCode {
  std::uint8_t class_number = 0;
  std::uint8_t ctype = 0;

  // The last four classes of each of RFC 2205's three ranges are private (RFC 3936, 2.2).
  [[nodiscard]] bool is_private() const { return class_number >= 124 && class_number % 64 >= 60; }
  bool operator==(const ObjectCode&) const = default;
};

// One row of the table of objects: a type and subtype, and its numbers in each set of code points.
struct ObjectFormat {
  ObjectType object_type;
  Subtype subtype;
  ObjectCode wide;
  ObjectCode draft = wide;

  [[nodiscard]] ObjectCode code(CodePoints code_points) const {
    return code_points == CodePoints::wide ? wide : draft;
  }
};

// These find a row of the table of objects, and return null if there is none. `within` is the type
// of the message that contains the object.
const ObjectFormat* find_format(ObjectCode code, CodePoints code_points, MessageType within);
const ObjectFormat* find_format(ObjectType object_type, Subtype subtype);

// Returns the type's first row in the table.
const ObjectFormat& first_format(ObjectType object_type);
std::string_view name_of(ObjectType object_type);

// Returns the name of an assigned class, or an empty string for an unknown or private one.
std::string_view name_of_class(std::uint8_t class_number);

// What a speaker must do with an object that is not in the table (RFC 2205, 3.10).
enum class Treatment { ignore, pass_on, reject_class, reject_ctype };
Treatment treatment_of(ObjectCode code);

// Wang's three error codes (section 6.4) have consecutive numbers. Returns the first number.
constexpr std::uint8_t first_hose_error(CodePoints code_points) {
  return code_points == CodePoints::wide ? 240 : 15;
}

// The types of route subobjects. The three component types come from Zamfir's draft.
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
