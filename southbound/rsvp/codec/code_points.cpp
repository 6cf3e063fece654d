#include "southbound/rsvp/codec/code_points.hpp"

#include <algorithm>
#include <array>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::rsvp {
namespace {

constexpr Subtype any_family(auto variant) {
  return {static_cast<std::uint8_t>(variant), false};
}
constexpr Subtype v4(auto variant) {
  return any_family(variant);
}
constexpr Subtype v6(auto variant) {
  return {static_cast<std::uint8_t>(variant), true};
}

// The table of objects, sorted by type. Each row has the type, the subtype, and the class and
// C-Type in the `wide` code points. A second class and C-Type follow if the `draft` ones differ.
constexpr ObjectFormat formats[] = {
    // The objects of RFC 2205, 2747, 2961, 3209, 3473, 4875, 5063 and 5420, and the drafts' forms
    // of FILTER_SPEC, SENDER_TEMPLATE and EXPLICIT_ROUTE.
    {ObjectType::session, v4(Session::Kind::ip), {1, 1}},
    {ObjectType::session, v6(Session::Kind::ip), {1, 2}},
    {ObjectType::session, v4(Session::Kind::lsp), {1, 7}},
    {ObjectType::session, v6(Session::Kind::lsp), {1, 8}},
    {ObjectType::session, v4(Session::Kind::p2mp), {1, 13}},
    {ObjectType::session, v6(Session::Kind::p2mp), {1, 14}},
    {ObjectType::hop, v4(0), {3, 1}},
    {ObjectType::hop, v6(0), {3, 2}},
    {ObjectType::hop, v4(1), {3, 3}},  // IF_ID
    {ObjectType::hop, v6(1), {3, 4}},
    {ObjectType::integrity, any_family(0), {4, 1}},
    {ObjectType::time_values, any_family(0), {5, 1}},
    {ObjectType::error, v4(0), {6, 1}},
    {ObjectType::error, v6(0), {6, 2}},
    {ObjectType::error, v4(1), {6, 3}},  // IF_ID
    {ObjectType::error, v6(1), {6, 4}},
    {ObjectType::style, any_family(0), {8, 1}},
    {ObjectType::flowspec, any_family(0), {9, 2}},
    {ObjectType::filter, v4(Sender::Kind::ip), {10, 1}},
    {ObjectType::filter, v6(Sender::Kind::ip), {10, 2}},
    {ObjectType::filter, v4(Sender::Kind::lsp), {10, 7}},
    {ObjectType::filter, v6(Sender::Kind::lsp), {10, 8}},
    {ObjectType::filter, v4(Sender::Kind::p2mp), {10, 12}},
    {ObjectType::filter, v6(Sender::Kind::p2mp), {10, 13}},
    {ObjectType::filter, v4(Sender::Kind::hose_specific), {10, 240}},
    {ObjectType::filter, v6(Sender::Kind::hose_specific), {10, 241}},
    {ObjectType::filter, v4(Sender::Kind::vpn_specific), {10, 242}},
    {ObjectType::filter, v6(Sender::Kind::vpn_specific), {10, 243}},
    {ObjectType::filter, any_family(Sender::Kind::extended), {10, 244}, {10, 9}},
    {ObjectType::sender_template, v4(Sender::Kind::ip), {11, 1}},
    {ObjectType::sender_template, v6(Sender::Kind::ip), {11, 2}},
    {ObjectType::sender_template, v4(Sender::Kind::lsp), {11, 7}},
    {ObjectType::sender_template, v6(Sender::Kind::lsp), {11, 8}},
    {ObjectType::sender_template, v4(Sender::Kind::p2mp), {11, 12}},
    {ObjectType::sender_template, v6(Sender::Kind::p2mp), {11, 13}},
    {ObjectType::sender_template, v4(Sender::Kind::hose_specific), {11, 240}},
    {ObjectType::sender_template, v6(Sender::Kind::hose_specific), {11, 241}},
    {ObjectType::sender_template, v4(Sender::Kind::vpn_specific), {11, 242}},
    {ObjectType::sender_template, v6(Sender::Kind::vpn_specific), {11, 243}},
    {ObjectType::sender_template, any_family(Sender::Kind::extended), {11, 244}, {11, 9}},
    {ObjectType::tspec, any_family(0), {12, 2}},
    {ObjectType::adspec, any_family(0), {13, 2}},
    {ObjectType::confirm, v4(0), {15, 1}},
    {ObjectType::confirm, v6(0), {15, 2}},
    {ObjectType::label, any_family(0), {16, 1}},
    {ObjectType::label, any_family(1), {16, 2}},  // generalized
    {ObjectType::label_request, any_family(0), {19, 1}},
    {ObjectType::label_request, any_family(1), {19, 4}},  // generalized
    {ObjectType::explicit_route, any_family(0), {20, 1}},
    {ObjectType::explicit_route, any_family(1), {20, 240}, {20, 2}},  // Wang's form
    {ObjectType::record_route, any_family(0), {21, 1}},
    {ObjectType::hello, any_family(0), {22, 1}},  // request
    {ObjectType::hello, any_family(1), {22, 2}},  // ack
    {ObjectType::message_id, any_family(0), {23, 1}},
    {ObjectType::ack, any_family(0), {24, 1}},
    {ObjectType::ack, any_family(1), {24, 2}},  // NACK
    {ObjectType::id_list, any_family(0), {25, 1}},
    {ObjectType::recovery_label, any_family(0), {34, 1}},
    {ObjectType::recovery_label, any_family(1), {34, 2}},  // generalized
    {ObjectType::upstream_label, any_family(0), {35, 1}},
    {ObjectType::upstream_label, any_family(1), {35, 2}},  // generalized
    {ObjectType::label_set, any_family(0), {36, 1}},
    {ObjectType::leaf, v4(0), {50, 1}},
    {ObjectType::leaf, v6(0), {50, 2}},
    {ObjectType::challenge, any_family(0), {64, 1}},
    {ObjectType::restart_capability, any_family(0), {131, 1}},
    {ObjectType::capability, any_family(0), {134, 1}},
    {ObjectType::notify_request, v4(0), {195, 1}},
    {ObjectType::notify_request, v6(0), {195, 2}},
    {ObjectType::lsp_attributes, any_family(0), {197, 1}},
    {ObjectType::secondary_explicit_route, any_family(0), {200, 2}},
    {ObjectType::secondary_record_route, any_family(0), {201, 2}},
    {ObjectType::session_attribute, any_family(0), {207, 7}},
    {ObjectType::session_attribute, any_family(1), {207, 1}},  // with affinities

    // Hydrant's private objects. A router that does not know them rejects class 124, ignores class
    // 188, and forwards class 252.
    {ObjectType::leaf_label, any_family(0), {124, 1}},
    {ObjectType::exact_rate, any_family(0), {188, 1}},
    {ObjectType::piece, any_family(0), {188, 2}},
    {ObjectType::generation, any_family(0), {252, 1}},
    {ObjectType::role, any_family(0), {252, 2}},
    {ObjectType::merged_senders, any_family(0), {252, 3}},
    {ObjectType::leaf_state, any_family(0), {252, 4}},
    {ObjectType::ends, any_family(0), {252, 5}},
    {ObjectType::addresses, any_family(0), {188, 3}},
    {ObjectType::fence, any_family(0), {188, 4}},

    // The objects of a Hose-Notify (Wang, section 4).
    {ObjectType::vpn_request, any_family(0), {125, 1}, {193, 1}},
    {ObjectType::vpn_ack, any_family(0), {125, 2}, {194, 1}},
    {ObjectType::vpn_nack, any_family(0), {125, 3}, {194, 2}},
    {ObjectType::rerouting_ack, any_family(0), {125, 4}, {194, 3}},
    {ObjectType::hose_resizing, any_family(0), {125, 5}, {195, 1}},
    {ObjectType::net_inf_notify, any_family(0), {125, 6}, {196, 1}},
};
static_assert(std::ranges::is_sorted(formats, {}, &ObjectFormat::object_type));

// The names of the objects, in the order of ObjectType.
constexpr std::string_view object_names[] = {"SESSION",
                                             "RSVP_HOP",
                                             "INTEGRITY",
                                             "TIME_VALUES",
                                             "ERROR_SPEC",
                                             "STYLE",
                                             "FLOWSPEC",
                                             "FILTER_SPEC",
                                             "SENDER_TEMPLATE",
                                             "SENDER_TSPEC",
                                             "ADSPEC",
                                             "RESV_CONFIRM",
                                             "LABEL",
                                             "LABEL_REQUEST",
                                             "EXPLICIT_ROUTE",
                                             "RECORD_ROUTE",
                                             "HELLO",
                                             "MESSAGE_ID",
                                             "MESSAGE_ID_ACK",
                                             "MESSAGE_ID_LIST",
                                             "RECOVERY_LABEL",
                                             "UPSTREAM_LABEL",
                                             "LABEL_SET",
                                             "S2L_SUB_LSP",
                                             "CHALLENGE",
                                             "RESTART_CAP",
                                             "CAPABILITY",
                                             "NOTIFY_REQUEST",
                                             "LSP_ATTRIBUTES",
                                             "SECONDARY_EXPLICIT_ROUTE",
                                             "SECONDARY_RECORD_ROUTE",
                                             "SESSION_ATTRIBUTE",
                                             "S2L_LABEL",
                                             "EXACT_RATE",
                                             "RESV_PIECE",
                                             "GENERATION",
                                             "SITE_ROLE",
                                             "MERGED_SENDERS",
                                             "LEAF_STATE",
                                             "ENDS",
                                             "ADDRESSES",
                                             "FENCING_TOKEN",
                                             "VPN_Request",
                                             "VPN_ACK",
                                             "VPN_NACK",
                                             "Rerouting_ACK",
                                             "Hose_Resizing",
                                             "Net_Inf_Notify"};
static_assert(std::size(object_names) ==
              static_cast<std::size_t>(std::end(formats)[-1].object_type) + 1);

constexpr std::pair<MessageType, std::string_view> message_names[] = {
    {MessageType::path, "Path"},
    {MessageType::resv, "Resv"},
    {MessageType::path_err, "PathErr"},
    {MessageType::resv_err, "ResvErr"},
    {MessageType::path_tear, "PathTear"},
    {MessageType::resv_tear, "ResvTear"},
    {MessageType::resv_conf, "ResvConf"},
    {MessageType::resv_tear_conf, "ResvTearConf"},
    {MessageType::bundle, "Bundle"},
    {MessageType::ack, "Ack"},
    {MessageType::srefresh, "Srefresh"},
    {MessageType::hello, "Hello"},
    {MessageType::notify, "Notify"},
    {MessageType::challenge, "Challenge"},
    {MessageType::response, "Response"},
    {MessageType::recovery_path, "RecoveryPath"},
    {MessageType::hose_notify, "Hose-Notify"},
};

// An assigned class whose contents Hydrant does not decode.
struct UnreadClass {
  std::uint8_t number;
  std::string_view name;
  Treatment treatment;
};

constexpr UnreadClass unread_classes[] = {
    {0, "NULL", Treatment::ignore},
    {7, "SCOPE", Treatment::ignore},
    {14, "POLICY_DATA", Treatment::pass_on},
    {37, "PROTECTION", Treatment::pass_on},
    {63, "DETOUR", Treatment::reject_class},
    {66, "CLASSTYPE", Treatment::reject_class},
    {67, "LSP_REQUIRED_ATTRIBUTES", Treatment::reject_class},
    {196, "ADMIN_STATUS", Treatment::pass_on},
    {205, "FAST_REROUTE", Treatment::pass_on},
};

const UnreadClass* find_unread(std::uint8_t number) {
  const auto* found = std::ranges::find(unread_classes, number, &UnreadClass::number);
  return found == std::end(unread_classes) ? nullptr : found;
}

// Maps a class number to the index of the first row of `formats` that uses the class, in either set
// of code points. A search for the class can skip the earlier rows.
constexpr auto first_of_class = [] {
  std::array<std::uint8_t, 256> table{};
  for (std::size_t place = std::size(formats); place-- > 0;) {
    table[formats[place].wide.class_number] = place;
    table[formats[place].draft.class_number] = place;
  }
  return table;
}();

const ObjectFormat* find_from(const ObjectFormat* first, const ObjectFormat* last, ObjectCode code,
                              CodePoints code_points) {
  first = std::clamp(&formats[first_of_class[code.class_number]], first, last);
  for (; first != last; ++first) {
    if (first->code(code_points) == code) return first;
  }
  return nullptr;
}

}  // namespace

std::string_view name_of(MessageType type) {
  for (const auto& [known, name] : message_names) {
    if (known == type) return name;
  }
  return "unknown message";
}

std::string_view name_of(ObjectType object_type) {
  return object_names[static_cast<std::size_t>(object_type)];
}

std::string_view name_of_class(std::uint8_t class_number) {
  const UnreadClass* unread = find_unread(class_number);
  if (unread) return unread->name;
  const auto* format = std::ranges::find(formats, class_number,
                                         [](const ObjectFormat& f) { return f.wide.class_number; });
  return format == std::end(formats) || format->wide.is_private() ? ""
                                                                  : name_of(format->object_type);
}

const ObjectFormat& first_format(ObjectType object_type) {
  static constexpr auto firsts = [] {
    std::array<const ObjectFormat*, std::size(object_names)> table{};
    for (const ObjectFormat* f = std::end(formats); f != std::begin(formats);) {
      --f;
      table[static_cast<std::size_t>(f->object_type)] = f;
    }
    return table;
  }();
  return *firsts[static_cast<std::size_t>(object_type)];
}

const ObjectFormat* find_format(ObjectCode code, CodePoints code_points, MessageType within) {
  const ObjectFormat* hose_formats = &first_format(ObjectType::vpn_request);
  if (within == MessageType::hose_notify) {
    if (const ObjectFormat* found = find_from(hose_formats, std::end(formats), code, code_points)) {
      return found;
    }
  }
  return find_from(std::begin(formats), hose_formats, code, code_points);
}

const ObjectFormat* find_format(ObjectType object_type, Subtype subtype) {
  for (const ObjectFormat* f = &first_format(object_type);
       f != std::end(formats) && f->object_type == object_type; ++f) {
    if (f->subtype == subtype) return f;
  }
  return nullptr;
}

Treatment treatment_of(ObjectCode code) {
  if (const UnreadClass* unread = find_unread(code.class_number)) return unread->treatment;
  const auto same_class = [&](const ObjectFormat& f) {
    return f.wide.class_number == code.class_number;
  };
  if (!code.is_private() && std::ranges::any_of(formats, same_class)) {
    return Treatment::reject_ctype;
  }
  // The top two bits of an unknown class say how to treat it.
  if (code.class_number < 128) return Treatment::reject_class;
  return code.class_number < 192 ? Treatment::ignore : Treatment::pass_on;
}

}  // namespace hydrant::rsvp
