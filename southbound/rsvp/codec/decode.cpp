// Decodes a frame into a message. Objects may come in any order, except within descriptors
// (RFC 2205, 3.1.2). A descriptor is a group of objects about one sender, flow or sub-LSP, and each
// such object belongs to the descriptor that began most recently.
#include <utility>

#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/error_text.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/codec/hose_layouts.hpp"

namespace hydrant::rsvp {
namespace {

using Objects = std::span<const ObjectView>;

static_assert(static_cast<int>(ObjectType::net_inf_notify) < 64,
              "an ObjectReader has a bit for each type");

// Returns whether a repeat of this object is ignored, instead of being treated as an error
// (RFC 3209, 4.3, 4.4 and 4.7).
bool only_first_counts(ObjectType object_type) {
  return object_type == ObjectType::explicit_route || object_type == ObjectType::record_route ||
         object_type == ObjectType::session_attribute;
}

// Decodes objects by type from a range of a frame's objects, such as one descriptor. After an error
// it carries on with default values, so callers need no checks. The first error is stored in the
// variable that the constructor was given.
class ObjectReader {
 public:
  ObjectReader(const Frame& frame, Objects objects, std::optional<Error>& error)
      : frame_(frame), objects_(objects), error_(error) {
    for (const ObjectView& object : objects) {
      if (object.format != nullptr) object_types_ |= bit_of(object.format->object_type);
    }
  }

  // Returns a reader for another range, which stores its errors in the same place.
  [[nodiscard]] ObjectReader within(Objects objects) const { return {frame_, objects, error_}; }
  [[nodiscard]] Objects objects() const { return objects_; }

  template <typename T>
  std::optional<T> optional(ObjectType object_type) const {
    std::optional<T> value;
    if (!has(object_type)) return value;
    for (const ObjectView& object : objects_) {
      if (!object.is(object_type)) continue;
      if (value && only_first_counts(object_type)) break;
      if (value) refuse("has more than one", object_type);
      const Result<> done = read_object(object, frame_.code_points, value.emplace());
      if (!done && !error_) error_ = done.error();
    }
    return value;
  }

  template <typename T>
  T required(ObjectType object_type) const {
    std::optional<T> value = optional<T>(object_type);
    if (!value) refuse("has no", object_type);
    return std::move(value).value_or(T{});
  }

  // Splits the objects into runs, each starting at an object for which `opens` is true, and calls
  // `visit` with a reader for each run.
  void each_run(auto opens, auto visit) const {
    auto start = objects_.end();
    for (auto at = objects_.begin(); at != objects_.end(); ++at) {
      if (!opens(*at)) continue;
      if (start != objects_.end()) visit(within({start, at}));
      start = at;
    }
    if (start != objects_.end()) visit(within({start, objects_.end()}));
  }
  // Like `each_run`, with a run starting at each object of the type `opener`.
  void each(ObjectType opener, auto visit) const {
    if (!has(opener)) return;
    each_run([opener](const ObjectView& object) { return object.is(opener); }, visit);
  }

  [[nodiscard]] bool has(ObjectType object_type) const {
    return (object_types_ & bit_of(object_type)) != 0;
  }
  [[nodiscard]] std::size_t count(ObjectType object_type) const {
    return std::ranges::count_if(objects_,
                                 [object_type](const ObjectView& o) { return o.is(object_type); });
  }

  void refuse(std::string_view what, ObjectType object_type) const {
    if (error_) return;
    error_ = Error{ErrorKind::malformed, fmt::format("the {} {} {}", name_of(frame_.header.type),
                                                     what, name_of(object_type))};
  }

 private:
  static std::uint64_t bit_of(ObjectType object_type) {
    return std::uint64_t{1} << static_cast<int>(object_type);
  }

  const Frame& frame_;
  Objects objects_;
  std::uint64_t object_types_ = 0;  // a bit for each type that occurs in `objects_`
  std::optional<Error>& error_;
};

PassedOn passed_on(const ObjectReader& in) {
  PassedOn kept;
  for (const ObjectView& object : in.objects()) {
    if (object.format != nullptr || treatment_of(object.code) != Treatment::pass_on) continue;
    const ByteView body = object.body();
    kept.push_back({object.code.class_number, object.code.ctype, {body.begin(), body.end()}});
  }
  return kept;
}

Route route(const ObjectReader& in, ObjectType object_type) {
  std::optional<RouteToRead> found = in.optional<RouteToRead>(object_type);
  return found ? std::move(found->hops) : Route();
}

std::optional<Label> label(const ObjectReader& in, ObjectType object_type) {
  const auto found = in.optional<LabelObject>(object_type);
  return found ? std::optional(found->label) : std::nullopt;
}

// Decodes a TSpec or flowspec, and the EXACT_RATE that may directly follow it.
std::optional<Traffic> traffic(const ObjectReader& in, ObjectType object_type) {
  std::optional<Traffic> found = in.optional<Traffic>(object_type);
  if (!found || !in.has(ObjectType::exact_rate)) return found;
  in.each(object_type, [&](const ObjectReader& run) {
    const Objects next = run.objects().first(std::min<std::size_t>(2, run.objects().size()));
    found->exact = in.within(next).optional<Bandwidth>(ObjectType::exact_rate);
  });
  if (found->exact && Traffic::of(*found->exact).rate != found->rate) {
    in.refuse("has a rate that contradicts its", ObjectType::exact_rate);
  }
  return found;
}

SenderDescriptor sender_descriptor(const ObjectReader& in) {
  const auto object = in.required<SenderObject>(ObjectType::sender_template);
  return {.sender = object.sender,
          .sizes = object.sizes,
          .tspec = traffic(in, ObjectType::tspec),
          .adspec = in.optional<Bytes>(ObjectType::adspec).value_or(Bytes()),
          .recorded = route(in, ObjectType::record_route),
          .upstream_label = label(in, ObjectType::upstream_label),
          .recovery_label = label(in, ObjectType::recovery_label)};
}

// If a message has only one sender, that sender's objects may be anywhere in the message, even
// before the SENDER_TEMPLATE.
std::vector<SenderDescriptor> senders(const ObjectReader& in) {
  std::vector<SenderDescriptor> found;
  const auto add = [&](const ObjectReader& run) { found.push_back(sender_descriptor(run)); };
  if (in.count(ObjectType::sender_template) == 1) {
    add(in);
  } else {
    in.each(ObjectType::sender_template, add);
  }
  return found;
}

std::vector<PathLeaf> path_leaves(const ObjectReader& in) {
  std::vector<PathLeaf> found;
  found.reserve(in.count(ObjectType::leaf));
  in.each(ObjectType::leaf, [&](const ObjectReader& run) {
    found.push_back({run.required<IpAddress>(ObjectType::leaf),
                     route(run, ObjectType::secondary_explicit_route)});
  });
  return found;
}

Flow flow(const ObjectReader& in) {
  Flow found{.flowspec = traffic(in, ObjectType::flowspec),
             .recorded = route(in, ObjectType::record_route)};
  if (const auto object = in.optional<LabelObject>(ObjectType::label)) {
    found.label = object->label;
    found.is_generalized = object->generalized;
  }
  if (!in.has(ObjectType::leaf)) found.state = in.optional<LeafState>(ObjectType::leaf_state);
  if (const auto filter = in.optional<SenderObject>(ObjectType::filter)) {
    found.filter = filter->sender;
  }
  found.leaves.reserve(in.count(ObjectType::leaf));
  in.each(ObjectType::leaf, [&](const ObjectReader& run) {
    found.leaves.push_back({run.required<IpAddress>(ObjectType::leaf),
                            label(run, ObjectType::leaf_label),
                            route(run, ObjectType::secondary_record_route),
                            run.optional<LeafState>(ObjectType::leaf_state)});
  });
  return found;
}

// Decodes the flow descriptors. Each flowspec starts a new descriptor, and the first filter after
// the flowspec belongs to that descriptor. Every other filter starts a descriptor of its own.
std::vector<Flow> flows(const ObjectReader& in) {
  bool wants_filter = false;
  const auto opens = [&wants_filter](const ObjectView& object) {
    if (object.is(ObjectType::flowspec)) {
      wants_filter = true;
      return true;
    }
    if (!object.is(ObjectType::filter)) return false;
    const bool follows_flowspec = wants_filter;
    wants_filter = false;
    return !follows_flowspec;
  };
  std::vector<Flow> found;
  in.each_run(opens, [&](const ObjectReader& run) { found.push_back(flow(run)); });
  return found;
}

std::uint8_t piece(const ObjectReader& in) {
  return in.optional<ResvPiece>(ObjectType::piece).value_or(ResvPiece()).number;
}

// Decodes the SESSION and the objects to be forwarded unread. Also decodes the RSVP_HOP and the
// ERROR_SPEC if the message type M has members for them.
template <typename M>
M with_common_objects(const ObjectReader& in) {
  M message{.session = in.required<Session>(ObjectType::session), .passed_on = passed_on(in)};
  if constexpr (requires { message.hop; }) message.hop = in.required<RsvpHop>(ObjectType::hop);
  if constexpr (requires { message.error; })
    message.error = in.required<ErrorSpec>(ObjectType::error);
  return message;
}

template <typename M>
M with_senders(const ObjectReader& in) {
  M message = with_common_objects<M>(in);
  message.generation = in.optional<Generation>(ObjectType::generation);
  message.senders = senders(in);
  message.leaves = path_leaves(in);
  return message;
}

template <typename M>
M with_flows(const ObjectReader& in) {
  M message = with_common_objects<M>(in);
  message.style = in.required<Style>(ObjectType::style);
  message.flows = flows(in);
  if constexpr (requires { message.piece; }) message.piece = piece(in);
  return message;
}

Path path(const ObjectReader& in) {
  auto path = with_senders<Path>(in);
  in.required<TimeValues>(ObjectType::time_values);
  if (auto explicit_route = in.optional<RouteToRead>(ObjectType::explicit_route)) {
    path.route = std::move(explicit_route->hops);
    if (!path.route.empty()) path.route_hoses = explicit_route->hoses;
  }
  path.label_request = in.optional<LabelRequest>(ObjectType::label_request);
  path.label_set =
      in.optional<std::vector<Label>>(ObjectType::label_set).value_or(std::vector<Label>());
  path.attribute = in.optional<SessionAttribute>(ObjectType::session_attribute);
  path.lsp_attributes = in.optional<LspAttributes>(ObjectType::lsp_attributes);
  path.notify = in.optional<IpAddress>(ObjectType::notify_request);
  path.style = in.optional<Style>(ObjectType::style);
  path.role = in.optional<SiteRole>(ObjectType::role);
  path.ends = in.optional<LspEnds>(ObjectType::ends);
  if (auto merged = in.optional<std::vector<MergedSender>>(ObjectType::merged_senders)) {
    path.merged = std::move(*merged);
  }

  if (path.senders.empty()) in.refuse("has no", ObjectType::sender_template);
  if (path.senders.size() > 1 && !path.style) {
    in.refuse("has several senders and no", ObjectType::style);
  }
  if (!path.senders.empty() && !path.senders.front().tspec) in.refuse("has no", ObjectType::tspec);
  return path;
}

Resv resv(const ObjectReader& in) {
  auto resv = with_flows<Resv>(in);
  in.required<TimeValues>(ObjectType::time_values);
  resv.confirm = in.optional<IpAddress>(ObjectType::confirm);
  resv.notify = in.optional<IpAddress>(ObjectType::notify_request);

  if (resv.flows.empty() || !resv.flows.front().flowspec) in.refuse("has no", ObjectType::flowspec);
  const bool all_filtered =
      std::ranges::all_of(resv.flows, [](const Flow& f) { return f.filter.has_value(); });
  if (resv.style != Style::wildcard_filter && !all_filtered) {
    in.refuse("has a flow with no", ObjectType::filter);
  }
  return resv;
}

ResvConf resv_conf(const ObjectReader& in) {
  auto confirmation = with_flows<ResvConf>(in);
  confirmation.confirm = in.required<IpAddress>(ObjectType::confirm);
  return confirmation;
}

Notify notify(const ObjectReader& in) {
  Notify notify{.error = in.required<ErrorSpec>(ObjectType::error), .passed_on = passed_on(in)};
  in.each(ObjectType::session, [&](const ObjectReader& run) {
    Notify::NotifySession notified{.session = run.required<Session>(ObjectType::session)};
    if (run.has(ObjectType::sender_template)) {
      notified.senders = senders(run);
    } else {
      notified.flows = flows(run);
    }
    notify.sessions.push_back(std::move(notified));
  });
  return notify;
}

HoseNotify hose_notify(const ObjectReader& in) {
  HoseNotify notify{.session = in.optional<Session>(ObjectType::session),
                    .generation = in.optional<Generation>(ObjectType::generation),
                    .role = in.optional<SiteRole>(ObjectType::role),
                    .passed_on = passed_on(in)};
  int bodies = 0;
  const auto take = [&](auto body) {
    if (!body) return;
    notify.body = std::move(*body);
    ++bodies;
  };
  take(in.optional<VpnRequest>(ObjectType::vpn_request));
  take(in.optional<VpnAck>(ObjectType::vpn_ack));
  take(in.optional<VpnNack>(ObjectType::vpn_nack));
  take(in.optional<ReroutingAck>(ObjectType::rerouting_ack));
  take(in.optional<HoseResizing>(ObjectType::hose_resizing));
  take(in.optional<NetInfNotify>(ObjectType::net_inf_notify));
  if (bodies != 1) in.refuse("needs exactly one object such as", ObjectType::vpn_request);
  return notify;
}

Result<Message> message_of(MessageType type, const ObjectReader& in) {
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

// Returns whether the object is a TSpec or flowspec for an unknown service. The service's number
// follows a one-word header (RFC 2210, 3.1 and 3.2).
bool names_unknown_service(const ObjectView& object) {
  if (!object.is(ObjectType::tspec) && !object.is(ObjectType::flowspec)) return false;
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
    // Hydrant supports one LABEL_SET in a message, and only as an inclusive list (RFC 3473, 2.6.1).
    if (object.is(ObjectType::label_set)) {
      const bool is_inclusive_list = ByteReader(object.body()).u8() == 0;
      if (has_label_set || !is_inclusive_list) {
        return ErrorSpec{.code = ErrorCode::routing_problem, .value = error_value::bad_label_set};
      }
      has_label_set = true;
    }
    if (object.format != nullptr) continue;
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
  std::optional<Error> error;
  Result<Message> message =
      message_of(frame.header.type, ObjectReader(frame, frame.objects, error));
  if (error) message = tl::unexpected(std::move(*error));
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
