// Each message's objects, in the order of its grammar.
#include "southbound/rsvp/codec/codec.hpp"
#include "southbound/rsvp/codec/delivery.hpp"
#include "southbound/rsvp/codec/frame.hpp"
#include "southbound/rsvp/codec/hose_layouts.hpp"

namespace hydrant::rsvp {
namespace {

// In the order of the alternatives of Message, and of HoseNotify::Body.
constexpr MessageType message_types[] = {MessageType::path,      MessageType::resv,
                                         MessageType::path_err,  MessageType::resv_err,
                                         MessageType::path_tear, MessageType::resv_tear,
                                         MessageType::resv_conf, MessageType::recovery_path,
                                         MessageType::notify,    MessageType::hose_notify};
constexpr Slot hose_slots[] = {Slot::vpn_request,   Slot::vpn_ack,       Slot::vpn_nack,
                               Slot::rerouting_ack, Slot::hose_resizing, Slot::net_inf_notify};
static_assert(std::size(message_types) == std::variant_size_v<Message>);
static_assert(std::size(hose_slots) == std::variant_size_v<HoseNotify::Body>);

class Encoder {
 public:
  Encoder(FrameWriter& out, const IpAddress& own_address) : out_(out), own_address_(own_address) {}

  void operator()(const Path& path) {
    open(path.session, path.hop);
    out_.add(Slot::time_values, TimeValues{});
    if (!path.route.empty())
      out_.add(Slot::explicit_route, RouteToWrite{path.route, path.route_hoses});
    out_.add(Slot::label_request, path.label_request);
    if (!path.label_set.empty()) out_.add(Slot::label_set, path.label_set);
    out_.add(Slot::session_attribute, path.attribute);
    out_.add(Slot::lsp_attributes, path.lsp_attributes);
    out_.add(Slot::notify_request, path.notify);
    out_.add(Slot::style, path.style);
    out_.add(Slot::generation, path.generation);
    out_.add(Slot::role, path.role);
    out_.add(Slot::ends, path.ends);
    if (!path.merged.empty()) out_.add(Slot::merged_senders, path.merged);
    add_each(path.passed_on, path.senders, path.leaves);
  }

  void operator()(const RecoveryPath& recovery) { (*this)(recovery.path); }

  void operator()(const Resv& resv) {
    open(resv.session, resv.hop);
    out_.add(Slot::time_values, TimeValues{});
    out_.add(Slot::confirm, resv.confirm);
    out_.add(Slot::notify_request, resv.notify);
    add_piece(resv.piece);
    add_reservation(resv);
  }

  void operator()(const PathTear& tear) {
    open(tear.session, tear.hop);
    out_.add(Slot::generation, tear.generation);
    add_each(tear.passed_on, tear.senders, tear.leaves);
  }

  void operator()(const ResvTear& tear) {
    open(tear.session, tear.hop);
    add_piece(tear.piece);
    add_reservation(tear);
  }

  void operator()(const PathErr& error) {
    out_.add(Slot::session, error.session);
    out_.add(Slot::error, error.error);
    out_.add(Slot::generation, error.generation);
    add_each(error.passed_on, error.senders, error.leaves);
  }

  void operator()(const ResvErr& error) {
    open(error.session, error.hop);
    out_.add(Slot::error, error.error);
    add_reservation(error);
  }

  void operator()(const ResvConf& confirmation) {
    out_.add(Slot::session, confirmation.session);
    out_.add(Slot::error, confirmation.error);
    out_.add(Slot::confirm, confirmation.confirm);
    add_reservation(confirmation);
  }

  void operator()(const Notify& notify) {
    out_.add(Slot::error, notify.error);
    add_each(notify.passed_on, notify.sessions);
  }

  void operator()(const HoseNotify& notify) {
    out_.add(Slot::time_values, TimeValues{});
    const Slot slot = hose_slots[notify.body.index()];
    std::visit([&](const auto& body) { out_.add(slot, body); }, notify.body);
    out_.add(Slot::session, notify.session);
    out_.add(Slot::generation, notify.generation);
    out_.add(Slot::role, notify.role);
    add_each(notify.passed_on);
  }

 private:
  void open(const Session& session, const RsvpHop& hop) {
    out_.add(Slot::session, session);
    if (!hop.address.is_unspecified()) return out_.add(Slot::hop, hop);
    out_.add(Slot::hop, RsvpHop{own_address_, hop.handle, hop.interfaces});
  }

  void add_reservation(const auto& message) {
    add_each(message.passed_on);
    out_.add(Slot::style, message.style);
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
    out_.add(Slot::sender_template, SenderObject{descriptor.sender, descriptor.sizes});
    add_traffic(Slot::tspec, descriptor.tspec);
    if (!descriptor.adspec.empty()) out_.add(Slot::adspec, descriptor.adspec);
    add_route(Slot::record_route, descriptor.recorded);
    add_label(Slot::recovery_label, descriptor.recovery_label);
    add_label(Slot::upstream_label, descriptor.upstream_label);
  }

  void add(const PathLeaf& leaf) {
    out_.add(Slot::leaf, leaf.destination);
    add_route(Slot::secondary_explicit_route, leaf.route);
  }

  void add(const Flow& flow) {
    add_traffic(Slot::flowspec, flow.flowspec);
    if (flow.filter) out_.add(Slot::filter, SenderObject{*flow.filter});
    if (flow.label) out_.add(Slot::label, LabelObject{*flow.label, flow.is_generalized});
    add_route(Slot::record_route, flow.recorded);
    out_.add(Slot::leaf_state, flow.state);
    add_each(flow.leaves);
  }

  void add(const ResvLeaf& leaf) {
    out_.add(Slot::leaf, leaf.destination);
    add_label(Slot::leaf_label, leaf.label);
    add_route(Slot::secondary_record_route, leaf.recorded);
    out_.add(Slot::leaf_state, leaf.state);
  }

  void add(const Notify::Subject& subject) {
    out_.add(Slot::session, subject.session);
    add_each(subject.senders, subject.flows);
  }

  void add_traffic(Slot slot, const std::optional<Traffic>& traffic) {
    out_.add(slot, traffic);
    if (traffic) out_.add(Slot::exact_rate, traffic->exact);
  }

  void add_route(Slot slot, const Route& route) {
    if (!route.empty()) out_.add(slot, RouteToWrite{route});
  }

  void add_label(Slot slot, std::optional<Label> label) {
    if (label) out_.add(slot, LabelObject{*label, slot == Slot::upstream_label});
  }

  void add_piece(std::uint8_t piece) {
    if (piece != 0) out_.add(Slot::piece, Piece{piece});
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
  seal(bytes);
  return bytes;
}

}  // namespace hydrant::rsvp
