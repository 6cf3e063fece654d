#include "controller/model/protobuf/convert.hpp"
#include "schema/agent.pb.h"

namespace hydrant::v1 {
namespace {

static_assert(all_models[Vpn::VPN_SPECIFIC] == Model::vpn_specific &&
              all_models[Vpn::HOSE_SPECIFIC] == Model::hose_specific &&
              all_models[Vpn::SINK_TREE] == Model::sink_tree &&
              all_models[Vpn::PIPE] == Model::pipe);

void write_site(const hydrant::Site& site, Site& message) {
  message.set_name(site.name);
  message.set_pe(site.pe.value());
  message.set_send_kbps(site.send.kbps());
  message.set_receive_kbps(site.receive.kbps());
  message.set_spoke(site.role == SiteRole::spoke);
  message.set_hose_id(site.hose.value());
  if (site.dynamic) {
    message.mutable_dynamic()->set_max_send_kbps(site.dynamic->max_send.kbps());
    message.mutable_dynamic()->set_max_receive_kbps(site.dynamic->max_receive.kbps());
  }
}

hydrant::Site read_site(const Site& message, const hydrant::Topology& topology) {
  hydrant::Site site{.name = message.name(),
                     .pe = read_id(message.pe(), topology.node_ids()),
                     .send = Bandwidth::from_kbps(message.send_kbps()),
                     .receive = Bandwidth::from_kbps(message.receive_kbps()),
                     .role = message.spoke() ? SiteRole::spoke : SiteRole::hub,
                     .hose = HoseId(message.hose_id())};
  if (message.has_dynamic()) {
    site.dynamic = {Bandwidth::from_kbps(message.dynamic().max_send_kbps()),
                    Bandwidth::from_kbps(message.dynamic().max_receive_kbps())};
  }
  return site;
}

void write_constraints(const Constraints& limits, Vpn::Constraints& message) {
  if (limits.max_delay_ms) message.set_max_delay_ms(*limits.max_delay_ms);
  for (const std::string& name : limits.exclude_links) message.add_exclude_links(name);
  for (const std::string& name : limits.exclude_nodes) message.add_exclude_nodes(name);
  for (const std::string& name : limits.exclude_groups) message.add_exclude_groups(name);
}

Constraints read_constraints(const Vpn::Constraints& message) {
  Constraints limits{
      .exclude_links = {message.exclude_links().begin(), message.exclude_links().end()},
      .exclude_nodes = {message.exclude_nodes().begin(), message.exclude_nodes().end()},
      .exclude_groups = {message.exclude_groups().begin(), message.exclude_groups().end()}};
  if (message.has_max_delay_ms()) limits.max_delay_ms = message.max_delay_ms();
  return limits;
}

}  // namespace

void write(const hydrant::Vpn& vpn, Vpn& message) {
  message.set_name(vpn.name);
  message.set_customer(vpn.customer);
  message.set_model(static_cast<Vpn::Model>(vpn.model));
  for (const hydrant::Site& site : vpn.sites) write_site(site, *message.add_sites());
  write_constraints(vpn.constraints, *message.mutable_constraints());
}

hydrant::Vpn read(const Vpn& message, const hydrant::Topology& topology) {
  if (!Vpn::Model_IsValid(message.model())) throw BadMessage("its model is unknown");
  hydrant::Vpn vpn{.name = message.name(),
                   .model = all_models.at(message.model()),
                   .constraints = read_constraints(message.constraints()),
                   .customer = message.customer()};
  for (const Site& site : message.sites()) vpn.sites.push_back(read_site(site, topology));
  return vpn;
}

void write(const hydrant::HeadEndLabel& label, HeadEndLabel& message) {
  message.set_from_hose(label.from.value());
  message.set_to_hose(label.to.value());
  message.set_label(label.label);
}

hydrant::HeadEndLabel read(const HeadEndLabel& message) {
  return {HoseId(message.from_hose()), HoseId(message.to_hose()), message.label()};
}

void write(const hydrant::Tree& tree, Tree& message) {
  write_ids(tree.senders, *message.mutable_senders());
  write_ids(tree.receivers, *message.mutable_receivers());
  write_ids(tree.lanes, *message.mutable_lanes());
}

hydrant::Tree read(const Tree& message, const hydrant::Topology& topology,
                   const hydrant::Vpn& vpn) {
  return {read_ids(message.senders(), vpn.site_ids()),
          read_ids(message.receivers(), vpn.site_ids()),
          read_ids(message.lanes(), topology.lane_ids())};
}

void write(const hydrant::Intent& intent, Intent& message) {
  message.set_vpn_id(intent.id.value());
  message.set_generation(intent.generation.value());
  message.set_wanted(intent.wanted);
  write(intent.vpn, *message.mutable_vpn());
  for (const hydrant::Tree& tree : intent.trees) write(tree, *message.add_trees());
  write_ids(intent.former_pes, *message.mutable_former_pes());
  write_ids(intent.island_pes, *message.mutable_island_pes());
}

hydrant::Intent read(const Intent& message, const hydrant::Topology& topology) {
  hydrant::Intent intent{.id = VpnId(message.vpn_id()),
                         .generation = Generation(message.generation()),
                         .wanted = message.wanted(),
                         .vpn = read(message.vpn(), topology)};
  for (const Tree& tree : message.trees()) intent.trees.push_back(read(tree, topology, intent.vpn));
  intent.former_pes = read_ids(message.former_pes(), topology.node_ids());
  intent.island_pes = read_ids(message.island_pes(), topology.node_ids());
  return intent;
}

}  // namespace hydrant::v1
