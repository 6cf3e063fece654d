#include "southbound/rsvp/codec/error_text.hpp"

#include <fmt/core.h>

namespace hydrant::rsvp {
namespace {

struct Meaning {
  ErrorCode code;
  std::optional<std::uint16_t> value;  // absent to match any value
  std::string_view text;
};

// The texts of the errors in RFC 2205, appendix B; RFC 3209, 7.3; RFC 3473, 13.2; and Wang, 6.4. An
// error gets the text of the first row that matches it.
constexpr Meaning meanings[] = {
    {ErrorCode::confirmation, {}, "confirmation"},
    {ErrorCode::admission_control, error_value::bandwidth_unavailable, "bandwidth unavailable"},
    {ErrorCode::admission_control, {}, "admission control failure"},
    {ErrorCode::policy_control, {}, "policy control failure"},
    {ErrorCode::no_path, {}, "no path information"},
    {ErrorCode::no_sender, {}, "no sender information"},
    {ErrorCode::conflicting_style, {}, "conflicting reservation style"},
    {ErrorCode::unknown_style, {}, "unknown reservation style"},
    {ErrorCode::preempted, {}, "service preempted"},
    {ErrorCode::traffic_control, error_value::service_unsupported, "service unsupported"},
    {ErrorCode::traffic_control, {}, "traffic control error"},
    {ErrorCode::system, {}, "RSVP system error"},
    {ErrorCode::routing_problem, error_value::bad_explicit_route, "bad explicit route"},
    {ErrorCode::routing_problem, error_value::bad_strict_node, "bad strict node"},
    {ErrorCode::routing_problem, error_value::bad_loose_node, "bad loose node"},
    {ErrorCode::routing_problem, error_value::bad_initial_subobject, "bad initial subobject"},
    {ErrorCode::routing_problem, error_value::no_route, "no route toward the destination"},
    {ErrorCode::routing_problem, error_value::unacceptable_label, "unacceptable label"},
    {ErrorCode::routing_problem, error_value::routing_loop, "routing loop"},
    {ErrorCode::routing_problem, error_value::label_allocation_failure, "no label left"},
    {ErrorCode::routing_problem, error_value::unsupported_l3pid, "unsupported L3PID"},
    {ErrorCode::routing_problem, error_value::bad_label_set, "the label set cannot be met"},
    {ErrorCode::routing_problem, error_value::unsupported_switching, "unsupported switching type"},
    {ErrorCode::routing_problem, error_value::unsupported_encoding, "unsupported encoding"},
    {ErrorCode::routing_problem, {}, "routing problem"},
    {ErrorCode::notify, {}, "notification"},
    {ErrorCode::insufficient_resources, {}, "insufficient resources"},
    {ErrorCode::unknown_hose, {}, "unknown hose"},
    {ErrorCode::unknown_vpn, {}, "unknown VPN"},
};

}  // namespace

std::string error_text(const ErrorSpec& error) {
  if (error.code == ErrorCode::unknown_class || error.code == ErrorCode::unknown_ctype) {
    return fmt::format("the object of class {} and C-Type {} is unknown", error.value >> 8,
                       error.value & 0xff);
  }
  for (const Meaning& meaning : meanings) {
    if (meaning.code != error.code || meaning.value.value_or(error.value) != error.value) continue;
    if (meaning.value || error.value == 0) return std::string(meaning.text);
    return fmt::format("{}, value {}", meaning.text, error.value);
  }
  return fmt::format("error {}, value {}", static_cast<int>(error.code), error.value);
}

}  // namespace hydrant::rsvp
