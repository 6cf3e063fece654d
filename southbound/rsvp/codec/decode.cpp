// Gives a frame its meaning. Objects may come in any order, except that those of a descriptor
// belong to the one that was last opened (RFC 2205, 3.1.2).
#include <utility>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/error_text.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/codec/hose_layouts.hpp"

namespace hydrant::rsvp {
namespace {

using Objects = std::span<const ObjectView>;

static_assert(static_cast<int>(Slot::net_inf_notify) < 64, "a Picker has a bit for each slot");

// RFC 3209, 4.3, 4.4 and 4.7.
bool only_first_counts(Slot slot) {
  return slot == Slot::explicit_route || slot == Slot::record_route ||
         slot == Slot::session_attribute;
}

// Picks values out of some of a frame's objects, and keeps the first fault.
class Picker {
 public:
  Picker(const Frame& frame, Objects objects, std::optional<Error>& fault)
      : frame_(frame), objects_(objects), fault_(fault) {
    for (const ObjectView& object : objects) {
      if (object.form != nullptr) slots_ |= bit_of(object.form->slot);
    }
  }

  [[nodiscard]] Picker within(Objects objects) const { return {frame_, objects, fault_}; }
  [[nodiscard]] Objects objects() const { return objects_; }

  template <typename T>
  std::optional<T> optional(Slot slot) const {
    std::optional<T> value;
    if (!has(slot)) return value;
    for (const ObjectView& object : objects_) {
      if (!object.is(slot)) continue;
      if (value && only_first_counts(slot)) break;
      if (value) refuse("has more than one", slot);
      const Result<> done = read_object(object, frame_.code_points, value.emplace());
      if (!done && !fault_) fault_ = done.error();
    }
    return value;
  }

  template <typename T>
  T required(Slot slot) const {
    std::optional<T> value = optional<T>(slot);
    if (!value) refuse("has no", slot);
    return std::move(value).value_or(T{});
  }

  // Calls `visit` with each run of objects that begins where `opens` says.
  void each_run(auto opens, auto visit) const {
    auto start = objects_.end();
    for (auto at = objects_.begin(); at != objects_.end(); ++at) {
      if (!opens(*at)) continue;
      if (start != objects_.end()) visit(within({start, at}));
      start = at;
    }
    if (start != objects_.end()) visit(within({start, objects_.end()}));
  }
  void each(Slot opener, auto visit) const {
    if (!has(opener)) return;
    each_run([opener](const ObjectView& object) { return object.is(opener); }, visit);
  }

  [[nodiscard]] bool has(Slot slot) const { return (slots_ & bit_of(slot)) != 0; }
  [[nodiscard]] std::size_t count(Slot slot) const {
    return std::ranges::count_if(objects_, [slot](const ObjectView& o) { return o.is(slot); });
  }

  void refuse(std::string_view what, Slot slot) const {
    if (fault_) return;
    fault_ = Error{ErrorKind::malformed,
                   fmt::format("the {} {} {}", name_of(frame_.header.type), what, name_of(slot))};
  }

 private:
  static std::uint64_t bit_of(Slot slot) { return std::uint64_t{1} << static_cast<int>(slot); }

  const Frame& frame_;
  Objects objects_;
  std::uint64_t slots_ = 0;  // that the objects have
  std::optional<Error>& fault_;
};

PassedOn passed_on(const Picker& in) {
  PassedOn kept;
  for (const ObjectView& object : in.objects()) {
    if (object.form != nullptr || treatment_of(object.code) != Treatment::pass_on) continue;
    const ByteView body = object.body();
    kept.push_back({object.code.class_number, object.code.ctype, {body.begin(), body.end()}});
  }
  return kept;
}

Route route(const Picker& in, Slot slot) {
  std::optional<RouteToRead> found = in.optional<RouteToRead>(slot);
  return found ? std::move(found->hops) : Route();
}

std::optional<Label> label(const Picker& in, Slot slot) {
  const auto found = in.optional<LabelObject>(slot);
  return found ? std::optional(found->label) : std::nullopt;
}

// The exact rate is the object right after its TSpec or flowspec.
std::optional<Traffic> traffic(const Picker& in, Slot slot) {
  std::optional<Traffic> found = in.optional<Traffic>(slot);
  if (!found || !in.has(Slot::exact_rate)) return found;
  in.each(slot, [&](const Picker& run) {
    const Objects next = run.objects().first(std::min<std::size_t>(2, run.objects().size()));
    found->exact = in.within(next).optional<Bandwidth>(Slot::exact_rate);
  });
  if (found->exact && Traffic::of(*found->exact).rate != found->rate) {
    in.refuse("has a rate that contradicts its", Slot::exact_rate);
  }
  return found;
}

SenderDescriptor sender_descriptor(const Picker& in) {
  const auto object = in.required<SenderObject>(Slot::sender_template);
  return {.sender = object.sender,
          .sizes = object.sizes,
          .tspec = traffic(in, Slot::tspec),
          .adspec = in.optional<Bytes>(Slot::adspec).value_or(Bytes()),
          .recorded = route(in, Slot::record_route),
          .upstream_label = label(in, Slot::upstream_label),
          .recovery_label = label(in, Slot::recovery_label)};
}

std::vector<SenderDescriptor> senders(const Picker& in) {
  std::vector<SenderDescriptor> found;
  const auto add = [&](const Picker& run) { found.push_back(sender_descriptor(run)); };
  if (in.count(Slot::sender_template) == 1) {
    add(in);
  } else {
    in.each(Slot::sender_template, add);
  }
  return found;
}

std::vector<PathLeaf> path_leaves(const Picker& in) {
  std::vector<PathLeaf> found;
  found.reserve(in.count(Slot::leaf));
  in.each(Slot::leaf, [&](const Picker& run) {
    found.push_back(
        {run.required<IpAddress>(Slot::leaf), route(run, Slot::secondary_explicit_route)});
  });
  return found;
}

Flow flow(const Picker& in) {
  Flow found{.flowspec = traffic(in, Slot::flowspec), .recorded = route(in, Slot::record_route)};
  if (const auto object = in.optional<LabelObject>(Slot::label)) {
    found.label = object->label;
    found.is_generalized = object->generalized;
  }
  if (!in.has(Slot::leaf)) found.state = in.optional<LeafState>(Slot::leaf_state);
  if (const auto filter = in.optional<SenderObject>(Slot::filter)) found.filter = filter->sender;
  found.leaves.reserve(in.count(Slot::leaf));
  in.each(Slot::leaf, [&](const Picker& run) {
    found.leaves.push_back({run.required<IpAddress>(Slot::leaf), label(run, Slot::leaf_label),
                            route(run, Slot::secondary_record_route),
                            run.optional<LeafState>(Slot::leaf_state)});
  });
  return found;
}

// A flowspec opens a flow, and so does a filter that does not follow one.
std::vector<Flow> flows(const Picker& in) {
  bool wants_filter = false;
  const auto opens = [&wants_filter](const ObjectView& object) {
    if (object.is(Slot::flowspec)) return wants_filter = true;
    return object.is(Slot::filter) && !std::exchange(wants_filter, false);
  };
  std::vector<Flow> found;
  in.each_run(opens, [&](const Picker& run) { found.push_back(flow(run)); });
  return found;
}

std::uint8_t piece(const Picker& in) {
  return in.optional<Piece>(Slot::piece).value_or(Piece()).number;
}

// What every message about a session has, and the hop where it has one.
template <typename M>
M opened(const Picker& in) {
  M message{.session = in.required<Session>(Slot::session), .passed_on = passed_on(in)};
  if constexpr (requires { message.hop; }) message.hop = in.required<RsvpHop>(Slot::hop);
  if constexpr (requires { message.error; }) message.error = in.required<ErrorSpec>(Slot::error);
  return message;
}

template <typename M>
M with_senders(const Picker& in) {
  M message = opened<M>(in);
  message.generation = in.optional<Generation>(Slot::generation);
  message.senders = senders(in);
  message.leaves = path_leaves(in);
  return message;
}

template <typename M>
M with_flows(const Picker& in) {
  M message = opened<M>(in);
  message.style = in.required<Style>(Slot::style);
  message.flows = flows(in);
  if constexpr (requires { message.piece; }) message.piece = piece(in);
  return message;
}

Path path(const Picker& in) {
  auto path = with_senders<Path>(in);
  in.required<TimeValues>(Slot::time_values);
  if (auto explicit_route = in.optional<RouteToRead>(Slot::explicit_route)) {
    path.route = std::move(explicit_route->hops);
    if (!path.route.empty()) path.route_hoses = explicit_route->hoses;
  }
  path.label_request = in.optional<LabelRequest>(Slot::label_request);
  path.label_set = in.optional<std::vector<Label>>(Slot::label_set).value_or(std::vector<Label>());
  path.attribute = in.optional<SessionAttribute>(Slot::session_attribute);
  path.lsp_attributes = in.optional<LspAttributes>(Slot::lsp_attributes);
  path.notify = in.optional<IpAddress>(Slot::notify_request);
  path.style = in.optional<Style>(Slot::style);
  path.role = in.optional<SiteRole>(Slot::role);
  path.ends = in.optional<Ends>(Slot::ends);
  if (auto merged = in.optional<std::vector<MergedSender>>(Slot::merged_senders)) {
    path.merged = std::move(*merged);
  }

  if (path.senders.empty()) in.refuse("has no", Slot::sender_template);
  if (path.senders.size() > 1 && !path.style) in.refuse("has several senders and no", Slot::style);
  if (!path.senders.empty() && !path.senders.front().tspec) in.refuse("has no", Slot::tspec);
  return path;
}

Resv resv(const Picker& in) {
  auto resv = with_flows<Resv>(in);
  in.required<TimeValues>(Slot::time_values);
  resv.confirm = in.optional<IpAddress>(Slot::confirm);
  resv.notify = in.optional<IpAddress>(Slot::notify_request);

  if (resv.flows.empty() || !resv.flows.front().flowspec) in.refuse("has no", Slot::flowspec);
  const bool all_filtered =
      std::ranges::all_of(resv.flows, [](const Flow& f) { return f.filter.has_value(); });
  if (resv.style != Style::wildcard_filter && !all_filtered) {
    in.refuse("has a flow with no", Slot::filter);
  }
  return resv;
}

ResvConf resv_conf(const Picker& in) {
  auto confirmation = with_flows<ResvConf>(in);
  confirmation.confirm = in.required<IpAddress>(Slot::confirm);
  return confirmation;
}

Notify notify(const Picker& in) {
  Notify notify{.error = in.required<ErrorSpec>(Slot::error), .passed_on = passed_on(in)};
  in.each(Slot::session, [&](const Picker& run) {
    Notify::Subject subject{.session = run.required<Session>(Slot::session)};
    if (run.has(Slot::sender_template)) {
      subject.senders = senders(run);
    } else {
      subject.flows = flows(run);
    }
    notify.sessions.push_back(std::move(subject));
  });
  return notify;
}

HoseNotify hose_notify(const Picker& in) {
  HoseNotify notify{.session = in.optional<Session>(Slot::session),
                    .generation = in.optional<Generation>(Slot::generation),
                    .role = in.optional<SiteRole>(Slot::role),
                    .passed_on = passed_on(in)};
  int bodies = 0;
  const auto take = [&](auto body) {
    if (!body) return;
    notify.body = std::move(*body);
    ++bodies;
  };
  take(in.optional<VpnRequest>(Slot::vpn_request));
  take(in.optional<VpnAck>(Slot::vpn_ack));
  take(in.optional<VpnNack>(Slot::vpn_nack));
  take(in.optional<ReroutingAck>(Slot::rerouting_ack));
  take(in.optional<HoseResizing>(Slot::hose_resizing));
  take(in.optional<NetInfNotify>(Slot::net_inf_notify));
  if (bodies != 1) in.refuse("needs exactly one object such as", Slot::vpn_request);
  return notify;
}

Result<Message> message_of(MessageType type, const Picker& in) {
  switch (type) {
    case MessageType::path:
      return path(in);
    case MessageType::resv:
      return resv(in);
    case MessageType::path_err:
      return with_senders<PathErr>(in);
    case MessageType::resv_err:
      return with_flows<ResvErr>(in);
    case MessageType::path_tear:
      return with_senders<PathTear>(in);
    case MessageType::resv_tear:
      return with_flows<ResvTear>(in);
    case MessageType::resv_conf:
      return resv_conf(in);
    case MessageType::recovery_path:
      return RecoveryPath{path(in)};
    case MessageType::notify:
      return notify(in);
    case MessageType::hose_notify:
      return hose_notify(in);
    default:
      return fail(ErrorKind::malformed, "message type {} is not handled", static_cast<int>(type));
  }
}

// RFC 2210, 3.1 and 3.2: the service's number follows a header of one word.
bool names_unknown_service(const ObjectView& object) {
  if (!object.is(Slot::tspec) && !object.is(Slot::flowspec)) return false;
  ByteReader in(object.body());
  in.take(4);
  const auto service = static_cast<IntServ>(in.u8());
  return !in.overran() && service != IntServ::general && service != IntServ::guaranteed &&
         service != IntServ::controlled_load && service != IntServ::null;
}

}  // namespace

std::optional<ErrorSpec> rejection_of(const Frame& frame) {
  const MessageType type = frame.header.type;
  const bool is_request = type == MessageType::path || type == MessageType::resv;
  bool has_label_set = false;
  for (const ObjectView& object : frame.objects) {
    if (is_request && names_unknown_service(object)) {
      return ErrorSpec{.code = ErrorCode::traffic_control,
                       .value = error_value::service_unsupported};
    }
    // RFC 3473, 2.6.1. Of the forms of a label set, only one inclusive list is understood.
    if (object.is(Slot::label_set) &&
        (std::exchange(has_label_set, true) || ByteReader(object.body()).u8() != 0)) {
      return ErrorSpec{.code = ErrorCode::routing_problem, .value = error_value::bad_label_set};
    }
    if (object.form != nullptr) continue;
    const Treatment treatment = treatment_of(object.code);
    if (treatment == Treatment::ignore || treatment == Treatment::pass_on) continue;
    return ErrorSpec{
        .code = treatment == Treatment::reject_class ? ErrorCode::unknown_class
                                                     : ErrorCode::unknown_ctype,
        .value = static_cast<std::uint16_t>(object.code.class_number << 8 | object.code.ctype)};
  }
  return std::nullopt;
}

Result<Message> assemble(const Frame& frame) {
  std::optional<Error> fault;
  Result<Message> message = message_of(frame.header.type, Picker(frame, frame.objects, fault));
  if (fault) message = tl::unexpected(std::move(*fault));
  return message;
}

Result<Message> decode(ByteView bytes, CodePoints code_points) {
  const Result<Frame> frame = split(bytes, code_points);
  if (!frame) return pass_on(frame);
  if (!frame->checksum_is_right()) return fail(ErrorKind::malformed, "the checksum is wrong");
  if (const auto rejection = rejection_of(*frame)) {
    return fail(ErrorKind::invalid, "{}", error_text(*rejection));
  }
  return assemble(*frame);
}

}  // namespace hydrant::rsvp
