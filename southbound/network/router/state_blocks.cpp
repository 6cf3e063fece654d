#include "southbound/network/router/state_blocks.hpp"

namespace hydrant::router {

rsvp::Route SubLspState::recorded() const {
  if (!is_recorded_as_requested) {
    return differing_record ? differing_record->unpack() : rsvp::Route();
  }
  rsvp::Route route = requested.route.unpack();
  route.erase(route.begin());
  return route;
}

std::size_t SubLspState::recorded_size() const {
  if (is_recorded_as_requested) return requested.route.wire_size();
  return differing_record ? differing_record->wire_size() : 0;
}

void SubLspState::set_recorded(const rsvp::Route& route) {
  // Try the compact form first, and store the route only if that form does not reproduce it.
  differing_record.reset();
  is_recorded_as_requested = !route.empty() && !requested.route.empty();
  if (recorded() == route) return;
  is_recorded_as_requested = false;
  differing_record = std::make_unique<extensions::PackedRoute>(route);
}

void SubLspState::set_requested(const extensions::SubLspRoute& next) {
  extensions::PackedSubLspRoute packed(next);
  if (packed == requested) return;
  const rsvp::Route before = recorded();
  requested = std::move(packed);
  set_recorded(before);
}

void Psb::set_service(const SubLspState& sub_lsp, const ServiceParameters& service) {
  if (service != ServiceParameters()) {
    ensure_optional_state().services[sub_lsp.requested.egress] = service;
  } else if (optional_state) {
    optional_state->services.erase(sub_lsp.requested.egress);
  }
}

ServiceParameters Psb::service() const {
  ServiceParameters merged;
  if (!optional_state) return merged;
  for (const auto& [egress, service] : optional_state->services) merged.merge(service);
  return merged;
}

std::size_t CommonObjectsHash::operator()(const rsvp::Path& objects) const {
  const rsvp::SenderDescriptor& sender = objects.senders.front();
  std::uint64_t hash =
      extensions::mix(extensions::hash_of(objects.hop.address), objects.hop.handle);
  if (objects.attribute) hash += std::hash<std::string>{}(objects.attribute->name);
  if (sender.tspec) hash = extensions::mix(hash, sender.tspec->bandwidth().kbps());
  if (sender.upstream_label) hash = extensions::mix(hash, sender.upstream_label->value());
  if (!objects.label_set.empty()) hash = extensions::mix(hash, objects.label_set.front().value());
  return extensions::mix(hash, sender.sizes.send.kbps());
}

rsvp::Path common_objects_of(const rsvp::Path& path) {
  const rsvp::SenderDescriptor& sender = path.senders.front();
  rsvp::Path objects;
  objects.hop = path.hop;
  objects.route_hoses = path.route_hoses;
  objects.label_request = path.label_request;
  objects.label_set = path.label_set;
  objects.attribute = path.attribute;
  objects.lsp_attributes = path.lsp_attributes;
  objects.notify = path.notify;
  objects.style = path.style;
  objects.role = path.role;
  objects.passed_on = path.passed_on;
  objects.senders.push_back(
      {.sizes = sender.sizes, .adspec = sender.adspec, .upstream_label = sender.upstream_label});
  if (sender.tspec != rsvp::Traffic::of(sender.tspec->bandwidth())) {
    objects.senders.front().tspec = sender.tspec;
  }
  return objects;
}

rsvp::Path path_without_sub_lsps(const Lsp& lsp) {
  const auto& [name, psb] = lsp;
  rsvp::Path path = *psb.objects;
  path.session = name.session;
  path.generation = extensions::optional_generation(psb.generation);
  if (name.sender.kind == rsvp::Sender::Kind::lsp) path.ends = psb.ends;
  rsvp::SenderDescriptor& sender = path.senders.front();
  sender.sender = name.sender;
  sender.recorded = psb.recorded.unpack();
  if (!sender.tspec) sender.tspec = rsvp::Traffic::of(psb.rate);
  return path;
}

rsvp::Path path_of(const Lsp& lsp) {
  rsvp::Path path = path_without_sub_lsps(lsp);
  std::vector<extensions::SubLspRoute> routes;
  for (const SubLspState& sub_lsp : lsp.second.sub_lsps) {
    routes.push_back(sub_lsp.requested.unpack());
  }
  extensions::set_sub_lsp_routes(path, std::move(routes));
  return path;
}

}  // namespace hydrant::router
