// Encodes messages. Each message's objects are written in the order of its grammar.
#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/codec/hose_layouts.hpp"

namespace hydrant::rsvp {
namespace {

// Each array follows the order of a variant's alternatives: Message for the first array, and
// HoseNotify::Body for the second.
constexpr MessageType message_types[] = {MessageType::path,      MessageType::resv,
                                         MessageType::path_err,  MessageType::resv_err,
                                         MessageType::path_tear, MessageType::resv_tear,
                                         MessageType::resv_conf, MessageType::recovery_path,
                                         MessageType::notify,    MessageType::hose_notify};
constexpr ObjectType hose_object_types[] = {ObjectType::vpn_request,   ObjectType::vpn_ack,
                                            ObjectType::vpn_nack,      ObjectType::rerouting_ack,
                                            ObjectType::hose_resizing, ObjectType::net_inf_notify};
static_assert(std::size(message_types) == std::variant_size_v<Message>);
static_assert(std::size(hose_object_types) == std::variant_size_v<HoseNotify::Body>);

// A visitor that writes the objects of any Message.
class Encoder {
 public:
  Encoder(FrameWriter& out, const IpAddress& own_address) : out_(out), own_address_(own_address) {}

  void operator()(const Path& path) {
    add_session_and_hop(path.session, path.hop);
    out_.add(ObjectType::time_values, TimeValues{});
    if (!path.route.empty()) {
      out_.add(ObjectType::explicit_route, RouteToWrite{path.route, path.route_hoses});
    }
    out_.add(ObjectType::label_request, path.label_request);
    if (!path.label_set.empty()) out_.add(ObjectType::label_set, path.label_set);
    out_.add(ObjectType::session_attribute, path.attribute);
    out_.add(ObjectType::lsp_attributes, path.lsp_attributes);
    out_.add(ObjectType::notify_request, path.notify);
    out_.add(ObjectType::style, path.style);
    out_.add(ObjectType::generation, path.generation);
    out_.add(ObjectType::role, path.role);
    out_.add(ObjectType::ends, path.ends);
    if (!path.merged.empty()) out_.add(ObjectType::merged_senders, path.merged);
    add_each(path.passed_on, path.senders, path.leaves);
  }

  void operator()(const RecoveryPath& recovery) { (*this)(recovery.path); }

  void operator()(const Resv& resv) {
    add_session_and_hop(resv.session, resv.hop);
    out_.add(ObjectType::time_values, TimeValues{});
    out_.add(ObjectType::confirm, resv.confirm);
    out_.add(ObjectType::notify_request, resv.notify);
    add_piece(resv.piece);
    add_reservation(resv);
  }

  void operator()(const PathTear& tear) {
    add_session_and_hop(tear.session, tear.hop);
    out_.add(ObjectType::generation, tear.generation);
    add_each(tear.passed_on, tear.senders, tear.leaves);
  }

  void operator()(const ResvTear& tear) {
    add_session_and_hop(tear.session, tear.hop);
    add_piece(tear.piece);
    add_reservation(tear);
  }

  void operator()(const PathErr& error) {
    out_.add(ObjectType::session, error.session);
    out_.add(ObjectType::error, error.error);
    out_.add(ObjectType::generation, error.generation);
    add_each(error.passed_on, error.senders, error.leaves);
  }

  void operator()(const ResvErr& error) {
    add_session_and_hop(error.session, error.hop);
    out_.add(ObjectType::error, error.error);
    add_reservation(error);
  }

  void operator()(const ResvConf& confirmation) {
    out_.add(ObjectType::session, confirmation.session);
    out_.add(ObjectType::error, confirmation.error);
    out_.add(ObjectType::confirm, confirmation.confirm);
    add_reservation(confirmation);
  }

  void operator()(const Notify& notify) {
    out_.add(ObjectType::error, notify.error);
    add_each(notify.passed_on, notify.sessions);
  }

  void operator()(const HoseNotify& notify) {
    out_.add(ObjectType::time_values, TimeValues{});
    const ObjectType object_type = hose_object_types[notify.body.index()];
    std::visit([&](const auto& body) { out_.add(object_type, body); }, notify.body);
    out_.add(ObjectType::session, notify.session);
    out_.add(ObjectType::generation, notify.generation);
    out_.add(ObjectType::role, notify.role);
    add_each(notify.passed_on);
  }

 private:
  void add_session_and_hop(const Session& session, const RsvpHop& hop) {
    out_.add(ObjectType::session, session);
    if (hop.address.is_unspecified()) {
      out_.add(ObjectType::hop, RsvpHop{own_address_, hop.handle, hop.interfaces});
    } else {
      out_.add(ObjectType::hop, hop);
    }
  }

  void add_reservation(const auto& message) {
    add_each(message.passed_on);
    out_.add(ObjectType::style, message.style);
    add_each(message.flows);
  }

  void add_each(const auto&... lists) {
    const auto add_list = [this](const auto& list) {
      for (const auto& item : list) this->add(item);
    };
    (add_list(lists), ...);
  }

  void add(const OpaqueObject& object) {
    out_.add_opaque({object.class_number, object.ctype}, object.body);
  }

  void add(const SenderDescriptor& descriptor) {
    out_.add(ObjectType::sender_template, SenderObject{descriptor.sender, descriptor.sizes});
    add_traffic(ObjectType::tspec, descriptor.tspec);
    if (!descriptor.adspec.empty()) out_.add(ObjectType::adspec, descriptor.adspec);
    add_route(ObjectType::record_route, descriptor.recorded);
    add_label(ObjectType::recovery_label, descriptor.recovery_label);
    add_label(ObjectType::upstream_label, descriptor.upstream_label);
  }

  void add(const PathLeaf& leaf) {
    out_.add(ObjectType::leaf, leaf.destination);
    add_route(ObjectType::secondary_explicit_route, leaf.route);
  }

  void add(const Flow& flow) {
    add_traffic(ObjectType::flowspec, flow.flowspec);
    if (flow.filter) out_.add(ObjectType::filter, SenderObject{*flow.filter});
    if (flow.label) out_.add(ObjectType::label, LabelObject{*flow.label, flow.is_generalized});
    add_route(ObjectType::record_route, flow.recorded);
    out_.add(ObjectType::leaf_state, flow.state);
    add_each(flow.leaves);
  }

  void add(const ResvLeaf& leaf) {
    out_.add(ObjectType::leaf, leaf.destination);
    add_label(ObjectType::leaf_label, leaf.label);
    add_route(ObjectType::secondary_record_route, leaf.recorded);
    out_.add(ObjectType::leaf_state, leaf.state);
  }

  void add(const Notify::NotifySession& notified) {
    out_.add(ObjectType::session, notified.session);
    add_each(notified.senders, notified.flows);
  }

  void add_traffic(ObjectType object_type, const std::optional<Traffic>& traffic) {
    out_.add(object_type, traffic);
    if (traffic) out_.add(ObjectType::exact_rate, traffic->exact);
  }

  void add_route(ObjectType object_type, const Route& route) {
    if (!route.empty()) out_.add(object_type, RouteToWrite{route});
  }

  void add_label(ObjectType object_type, std::optional<Label> label) {
    if (label) {
      out_.add(object_type, LabelObject{*label, object_type == ObjectType::upstream_label});
    }
  }

  void add_piece(std::uint8_t piece) {
    if (piece != 0) out_.add(ObjectType::piece, ResvPiece{piece});
  }

  FrameWriter& out_;
  const IpAddress& own_address_;
};

}  // namespace

Result<> append(Bytes& out, const Message& message, CodePoints code_points,
                const IpAddress& own_address) {
  FrameWriter writer(out, {message_types[message.index()]}, code_points);
  std::visit(Encoder(writer, own_address), message);
  return writer.finish();
}

Result<Bytes> encode(const Message& message, CodePoints code_points) {
  Bytes bytes;
  bytes.reserve(256);
  if (const auto done = append(bytes, message, code_points, {}); !done) return pass_on(done);
  set_checksum(bytes);
  return bytes;
}

}  // namespace hydrant::rsvp
