#include "southbound/rsvp/codec/code_points.hpp"

#include <algorithm>
#include <array>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::rsvp {
namespace {

constexpr Shape form(auto variant) {
  return {static_cast<std::uint8_t>(variant), false};
}
constexpr Shape v4(auto variant) {
  return form(variant);
}
constexpr Shape v6(auto variant) {
  return {static_cast<std::uint8_t>(variant), true};
}

// Slot, shape, class and C-Type, and the drafts' own numbers where they differ. In order of slot.
constexpr Form forms[] = {
    // RFC 2205, 2747, 2961, 3209, 3473, 4875, 5063 and 5420; Byun's and Wang's templates and route.
    {Slot::session, v4(Session::Kind::ip), {1, 1}},
    {Slot::session, v6(Session::Kind::ip), {1, 2}},
    {Slot::session, v4(Session::Kind::lsp), {1, 7}},
    {Slot::session, v6(Session::Kind::lsp), {1, 8}},
    {Slot::session, v4(Session::Kind::p2mp), {1, 13}},
    {Slot::session, v6(Session::Kind::p2mp), {1, 14}},
    {Slot::hop, v4(0), {3, 1}},
    {Slot::hop, v6(0), {3, 2}},
    {Slot::hop, v4(1), {3, 3}},  // IF_ID
    {Slot::hop, v6(1), {3, 4}},
    {Slot::integrity, form(0), {4, 1}},
    {Slot::time_values, form(0), {5, 1}},
    {Slot::error, v4(0), {6, 1}},
    {Slot::error, v6(0), {6, 2}},
    {Slot::error, v4(1), {6, 3}},  // IF_ID
    {Slot::error, v6(1), {6, 4}},
    {Slot::style, form(0), {8, 1}},
    {Slot::flowspec, form(0), {9, 2}},
    {Slot::filter, v4(Sender::Kind::ip), {10, 1}},
    {Slot::filter, v6(Sender::Kind::ip), {10, 2}},
    {Slot::filter, v4(Sender::Kind::lsp), {10, 7}},
    {Slot::filter, v6(Sender::Kind::lsp), {10, 8}},
    {Slot::filter, v4(Sender::Kind::p2mp), {10, 12}},
    {Slot::filter, v6(Sender::Kind::p2mp), {10, 13}},
    {Slot::filter, v4(Sender::Kind::hose_specific), {10, 240}},
    {Slot::filter, v6(Sender::Kind::hose_specific), {10, 241}},
    {Slot::filter, v4(Sender::Kind::vpn_specific), {10, 242}},
    {Slot::filter, v6(Sender::Kind::vpn_specific), {10, 243}},
    {Slot::filter, form(Sender::Kind::extended), {10, 244}, {10, 9}},
    {Slot::sender_template, v4(Sender::Kind::ip), {11, 1}},
    {Slot::sender_template, v6(Sender::Kind::ip), {11, 2}},
    {Slot::sender_template, v4(Sender::Kind::lsp), {11, 7}},
    {Slot::sender_template, v6(Sender::Kind::lsp), {11, 8}},
    {Slot::sender_template, v4(Sender::Kind::p2mp), {11, 12}},
    {Slot::sender_template, v6(Sender::Kind::p2mp), {11, 13}},
    {Slot::sender_template, v4(Sender::Kind::hose_specific), {11, 240}},
    {Slot::sender_template, v6(Sender::Kind::hose_specific), {11, 241}},
    {Slot::sender_template, v4(Sender::Kind::vpn_specific), {11, 242}},
    {Slot::sender_template, v6(Sender::Kind::vpn_specific), {11, 243}},
    {Slot::sender_template, form(Sender::Kind::extended), {11, 244}, {11, 9}},
    {Slot::tspec, form(0), {12, 2}},
    {Slot::adspec, form(0), {13, 2}},
    {Slot::confirm, v4(0), {15, 1}},
    {Slot::confirm, v6(0), {15, 2}},
    {Slot::label, form(0), {16, 1}},
    {Slot::label, form(1), {16, 2}},  // generalized
    {Slot::label_request, form(0), {19, 1}},
    {Slot::label_request, form(1), {19, 4}},  // generalized
    {Slot::explicit_route, form(0), {20, 1}},
    {Slot::explicit_route, form(1), {20, 240}, {20, 2}},  // Wang's
    {Slot::record_route, form(0), {21, 1}},
    {Slot::hello, form(0), {22, 1}},  // request
    {Slot::hello, form(1), {22, 2}},  // ack
    {Slot::message_id, form(0), {23, 1}},
    {Slot::ack, form(0), {24, 1}},
    {Slot::ack, form(1), {24, 2}},  // NACK
    {Slot::id_list, form(0), {25, 1}},
    {Slot::recovery_label, form(0), {34, 1}},
    {Slot::recovery_label, form(1), {34, 2}},  // generalized
    {Slot::upstream_label, form(0), {35, 1}},
    {Slot::upstream_label, form(1), {35, 2}},  // generalized
    {Slot::label_set, form(0), {36, 1}},
    {Slot::leaf, v4(0), {50, 1}},
    {Slot::leaf, v6(0), {50, 2}},
    {Slot::challenge, form(0), {64, 1}},
    {Slot::restart_capability, form(0), {131, 1}},
    {Slot::capability, form(0), {134, 1}},
    {Slot::notify_request, v4(0), {195, 1}},
    {Slot::notify_request, v6(0), {195, 2}},
    {Slot::lsp_attributes, form(0), {197, 1}},
    {Slot::secondary_explicit_route, form(0), {200, 2}},
    {Slot::secondary_record_route, form(0), {201, 2}},
    {Slot::session_attribute, form(0), {207, 7}},
    {Slot::session_attribute, form(1), {207, 1}},  // with affinities

    // Private objects. Other routers refuse class 124, drop 188, and pass on 252.
    {Slot::leaf_label, form(0), {124, 1}},
    {Slot::exact_rate, form(0), {188, 1}},
    {Slot::piece, form(0), {188, 2}},
    {Slot::generation, form(0), {252, 1}},
    {Slot::role, form(0), {252, 2}},
    {Slot::merged_senders, form(0), {252, 3}},
    {Slot::leaf_state, form(0), {252, 4}},
    {Slot::ends, form(0), {252, 5}},
    {Slot::addresses, form(0), {188, 3}},
    {Slot::fence, form(0), {188, 4}},

    // Wang, section 4.
    {Slot::vpn_request, form(0), {125, 1}, {193, 1}},
    {Slot::vpn_ack, form(0), {125, 2}, {194, 1}},
    {Slot::vpn_nack, form(0), {125, 3}, {194, 2}},
    {Slot::rerouting_ack, form(0), {125, 4}, {194, 3}},
    {Slot::hose_resizing, form(0), {125, 5}, {195, 1}},
    {Slot::net_inf_notify, form(0), {125, 6}, {196, 1}},
};
static_assert(std::ranges::is_sorted(forms, {}, &Form::slot));

constexpr std::string_view slot_names[] = {"SESSION",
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
static_assert(std::size(slot_names) == static_cast<std::size_t>(std::end(forms)[-1].slot) + 1);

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

// Assigned classes whose contents are not read.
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

// For each class, the place in `forms` before which none has it, in either set.
constexpr auto first_of_class = [] {
  std::array<std::uint8_t, 256> table{};
  for (std::size_t place = std::size(forms); place-- > 0;) {
    table[forms[place].wide.class_number] = table[forms[place].draft.class_number] = place;
  }
  return table;
}();

const Form* find_from(const Form* first, const Form* last, Code code, CodePoints set) {
  first = std::clamp(&forms[first_of_class[code.class_number]], first, last);
  for (; first != last; ++first) {
    if (first->code(set) == code) return first;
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

std::string_view name_of(Slot slot) {
  return slot_names[static_cast<std::size_t>(slot)];
}

std::string_view name_of_class(std::uint8_t class_number) {
  const UnreadClass* unread = find_unread(class_number);
  if (unread) return unread->name;
  const auto* form =
      std::ranges::find(forms, class_number, [](const Form& f) { return f.wide.class_number; });
  return form == std::end(forms) || form->wide.is_private() ? "" : name_of(form->slot);
}

const Form& first_form(Slot slot) {
  static constexpr auto firsts = [] {
    std::array<const Form*, std::size(slot_names)> table{};
    for (const Form* f = std::end(forms); f != std::begin(forms);) {
      --f;
      table[static_cast<std::size_t>(f->slot)] = f;
    }
    return table;
  }();
  return *firsts[static_cast<std::size_t>(slot)];
}

const Form* find_form(Code code, CodePoints set, MessageType within) {
  const Form* hose_forms = &first_form(Slot::vpn_request);
  if (within == MessageType::hose_notify) {
    if (const Form* found = find_from(hose_forms, std::end(forms), code, set)) return found;
  }
  return find_from(std::begin(forms), hose_forms, code, set);
}

const Form* find_form(Slot slot, Shape shape) {
  for (const Form* f = &first_form(slot); f != std::end(forms) && f->slot == slot; ++f) {
    if (f->shape == shape) return f;
  }
  return nullptr;
}

Treatment treatment_of(Code code) {
  if (const UnreadClass* unread = find_unread(code.class_number)) return unread->treatment;
  const auto same_class = [&](const Form& f) { return f.wide.class_number == code.class_number; };
  if (!code.is_private() && std::ranges::any_of(forms, same_class)) return Treatment::reject_ctype;
  if (code.class_number < 128) return Treatment::reject_class;
  return code.class_number < 192 ? Treatment::ignore : Treatment::pass_on;
}

}  // namespace hydrant::rsvp
