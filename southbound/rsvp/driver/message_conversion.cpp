#include "southbound/rsvp/driver/message_conversion.hpp"

#include <algorithm>

namespace hydrant::rsvp_driver {
namespace {

using Attribute = rsvp::SessionAttribute;

bool crosses_bundle(const extensions::SubLspRoute& sub_lsp) {
  return !std::ranges::all_of(sub_lsp.route, extensions::names_node_or_link);
}

Model model_of(const rsvp::Path& path) {
  switch (path.senders.front().sender.kind) {
    case rsvp::Sender::Kind::vpn_specific:
      return Model::vpn_specific;
    case rsvp::Sender::Kind::hose_specific:
      return Model::hose_specific;
    default:
      return extensions::allows_merging(path) ? Model::sink_tree : Model::pipe;
  }
}

// Appends a recorded route without its labels.
void append_links(rsvp::Route& all, const rsvp::Route& recorded) {
  for (const rsvp::Hop& hop : recorded) {
    if (hop.kind != rsvp::Hop::Kind::label) all.push_back(hop);
  }
}

}  // namespace

rsvp::Path path_of(VpnId vpn, const LspName& name, const LspRecord& lsp, const Settings& settings) {
  const TunnelKey& tunnel = lsp.tunnel;
  rsvp::Path path{.session = name.session,
                  .label_request = rsvp::LabelRequest(),
                  .attribute = Attribute{.flags = Attribute::shared_explicit},
                  .senders = {{.sender = name.sender,
                               .tspec = rsvp::Traffic::of(lsp.rate),
                               .recorded = {rsvp::Hop::strict(settings.session.address)}}}};
  std::vector<extensions::SubLspRoute> sub_lsps;
  for (const extensions::PackedSubLspRoute& sub_lsp : lsp.sub_lsps) {
    sub_lsps.push_back(sub_lsp.unpack());
  }
  const bool has_components = std::ranges::any_of(sub_lsps, crosses_bundle);
  extensions::set_sub_lsp_routes(path, std::move(sub_lsps));

  if (settings.profile == Profile::standard) {
    path.attribute->name = fmt::format("hydrant-{}-{}-{}", vpn.value(), tunnel.source.value(),
                                       tunnel.destination.value());
    path.senders.front().adspec = rsvp::default_adspec();
    return path;
  }
  // Routers record the components of bundles only when asked to record labels (Zamfir, section 4).
  if (has_components) path.attribute->flags |= Attribute::record_labels;
  path.generation = lsp.generation;
  if (lsp.role == SiteRole::spoke) path.role = lsp.role;
  if (!tunnel.is_hose_lsp()) path.ends = {vpn, tunnel.source, tunnel.destination};
  if (tunnel.model == Model::sink_tree) {
    path.lsp_attributes = rsvp::LspAttributes{rsvp::LspAttributes::merge_allowed};
    path.style = rsvp::Style::shared_explicit;
    path.merged = {{tunnel.source, lsp.rate, lsp.generation}};
  }
  return path;
}

std::optional<LspRecord> adopted_lsp_of(const rsvp::Path& path) {
  const LspName name = extensions::name_of(path);
  const auto ends = extensions::ends_of(name, path.ends);
  const auto found = extensions::sub_lsp_routes_of(path);
  if (!ends || !path.generation || !found || found->empty()) return std::nullopt;
  LspRecord lsp{.tunnel = {model_of(path), name.sender.address, ends->source, ends->destination},
                .rate = path.senders.front().tspec->bandwidth(),
                .role = path.role.value_or(SiteRole::hub),
                .generation = *path.generation,
                .state = RecordState::adopted};
  for (const extensions::SubLspRoute& sub_lsp : *found) lsp.sub_lsps.emplace_back(sub_lsp);
  return lsp;
}

rsvp::HoseNotify notify_of(VpnId vpn, const HoseName& name, const HoseRecord& hose) {
  rsvp::HoseNotify notify{.session = extensions::vpn_session(vpn), .generation = hose.generation};
  if (hose.state == RecordState::removing) {
    notify.body = rsvp::VpnNack{vpn, name.hose, name.pe, rsvp::VpnNack::Reason::quit};
  } else if (hose.is_resize) {
    notify.body =
        rsvp::HoseResizing{rsvp::HoseResizing::Type::active, vpn, name.hose, hose.spec.sizes};
  } else {
    notify.body = rsvp::VpnRequest{vpn, name.hose, hose.spec.sizes, name.pe, hose.spec.ce_count};
    notify.role = hose.spec.role;
  }
  return notify;
}

// A sub-LSP counts as reserved if the flow has a label and the sub-LSP carries the LSP's
// generation. A router that does not know the extensions returns no generation. In that case the
// label is enough, except that a pipe's flowspec must also cover the LSP's rate.
LspRecord::ResvPiece resv_piece_of(const rsvp::Flow& flow, const rsvp::Traffic& flowspec,
                                   const LspRecord& lsp) {
  const bool is_enough =
      lsp.tunnel.model != Model::pipe || flowspec.rate >= rsvp::Traffic::of(lsp.rate).rate;
  const auto is_current = [&](const std::optional<rsvp::LeafState>& state) {
    return flow.label && (state ? state->generation == lsp.generation : is_enough);
  };
  LspRecord::ResvPiece resv_piece{.label = flow.label};
  rsvp::Route recorded;
  append_links(recorded, flow.recorded);
  if (flow.leaves.empty() && is_current(flow.state)) resv_piece.leaves = 1;
  for (const rsvp::ResvLeaf& leaf : flow.leaves) {
    append_links(recorded, leaf.recorded);
    if (is_current(leaf.state)) ++resv_piece.leaves;
  }
  resv_piece.recorded = extensions::PackedRoute(recorded);
  return resv_piece;
}

}  // namespace hydrant::rsvp_driver
