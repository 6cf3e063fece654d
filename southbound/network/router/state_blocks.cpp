#include "southbound/network/router/state_blocks.hpp"

namespace hydrant::router {

rsvp::Route Leaf::recorded() const {
  if (!is_recorded_as_asked) return other_record ? other_record->unpack() : rsvp::Route();
  rsvp::Route route = way.route.unpack();
  route.erase(route.begin());
  return route;
}

// It may count one hop too many.
std::size_t Leaf::recorded_size() const {
  if (is_recorded_as_asked) return way.route.wire_size();
  return other_record ? other_record->wire_size() : 0;
}

void Leaf::record(const rsvp::Route& route) {
  other_record.reset();
  is_recorded_as_asked = !route.empty() && !way.route.empty();
  if (recorded() == route) return;
  is_recorded_as_asked = false;
  other_record = std::make_unique<extensions::PackedRoute>(route);
}

void Leaf::follow(const extensions::SubLspRoute& next) {
  extensions::PackedSubLspRoute packed(next);
  if (packed == way) return;
  const rsvp::Route before = recorded();
  way = std::move(packed);
  record(before);
}

void Psb::set_service(const Leaf& leaf, const Service& service) {
  if (service != Service()) {
    extra().services[leaf.way.egress] = service;
  } else if (extras) {
    extras->services.erase(leaf.way.egress);
  }
}

Service Psb::service() const {
  Service merged;
  if (!extras) return merged;
  for (const auto& [egress, service] : extras->services) merged.merge(service);
  return merged;
}

std::size_t ShapeHash::operator()(const rsvp::Path& shape) const {
  const rsvp::SenderDescriptor& sender = shape.senders.front();
  std::uint64_t hash = extensions::mix(extensions::hash_of(shape.hop.address), shape.hop.handle);
  if (shape.attribute) hash += std::hash<std::string>{}(shape.attribute->name);
  if (sender.tspec) hash = extensions::mix(hash, sender.tspec->bandwidth().kbps());
  if (sender.upstream_label) hash = extensions::mix(hash, sender.upstream_label->value());
  if (!shape.label_set.empty()) hash = extensions::mix(hash, shape.label_set.front().value());
  return extensions::mix(hash, sender.sizes.send.kbps());
}

rsvp::Path shape_of(const rsvp::Path& path) {
  const rsvp::SenderDescriptor& sender = path.senders.front();
  rsvp::Path shape;
  shape.hop = path.hop;
  shape.route_hoses = path.route_hoses;
  shape.label_request = path.label_request;
  shape.label_set = path.label_set;
  shape.attribute = path.attribute;
  shape.lsp_attributes = path.lsp_attributes;
  shape.notify = path.notify;
  shape.style = path.style;
  shape.role = path.role;
  shape.passed_on = path.passed_on;
  shape.senders.push_back(
      {.sizes = sender.sizes, .adspec = sender.adspec, .upstream_label = sender.upstream_label});
  if (sender.tspec != rsvp::Traffic::of(sender.tspec->bandwidth())) {
    shape.senders.front().tspec = sender.tspec;
  }
  return shape;
}

rsvp::Path trunk_of(const Lsp& lsp) {
  const auto& [name, psb] = lsp;
  rsvp::Path path = *psb.shape;
  path.session = name.session;
  path.generation = extensions::if_any(psb.generation);
  if (name.sender.kind == rsvp::Sender::Kind::lsp) path.ends = psb.ends;
  rsvp::SenderDescriptor& sender = path.senders.front();
  sender.sender = name.sender;
  sender.recorded = psb.recorded.unpack();
  if (!sender.tspec) sender.tspec = rsvp::Traffic::of(psb.rate);
  return path;
}

rsvp::Path path_of(const Lsp& lsp) {
  rsvp::Path path = trunk_of(lsp);
  std::vector<extensions::SubLspRoute> ways;
  for (const Leaf& leaf : lsp.second.leaves) ways.push_back(leaf.way.unpack());
  extensions::set_sub_lsp_routes(path, std::move(ways));
  return path;
}

}  // namespace hydrant::router
