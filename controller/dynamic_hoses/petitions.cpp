#include "controller/dynamic_hoses/petitions.hpp"

#include "controller/model/limits.hpp"
#include "controller/service/provisioning/orders.hpp"
#include "controller/service/provisioning/sizing.hpp"

namespace hydrant {
namespace {

using demand::Petition;

Answer<> grant_join(Draft& draft, const VpnRecord& record, const Petition& petition, NodeId pe) {
  Vpn vpn = record.vpn();
  const std::string name = fmt::format("hose-{}", petition.hose.value());
  if (site_named(vpn, name) || vpn.sites.size() == limits::sites ||
      record.topology->node(pe).role != NodeRole::pe) {
    return fail(ErrorKind::conflict, "the VPN cannot take a site '{}' there", name);
  }
  // A VPN_Request to the PE names no role, and a stranger should not get to talk to the spokes.
  const bool has_spokes = std::ranges::count(vpn.sites, SiteRole::spoke, &Site::role) > 0;
  vpn.sites.push_back({name, pe, petition.sizes.send, petition.sizes.receive,
                       has_spokes ? SiteRole::spoke : SiteRole::hub});
  if (Answer<> revised = revise(draft, record, std::move(vpn)); !revised) return revised;
  const HoseId given = draft.find(record.id)->vpn().sites.back().hose;
  if (given == petition.hose) return {};
  return fail(ErrorKind::conflict, "the next free Hose ID is {}", given.value());
}

// Such a CE asks once and sends no samples, so its hose must not time out.
Answer<> resize_for_good(Draft& draft, const VpnRecord& record, HoseId hose, HoseSize size) {
  if (Answer<> resized = resize_dynamic(draft, record, {{hose, size}}); !resized) return resized;
  VpnRecord marked = *draft.find(record.id);
  marked.hose_states[hose].is_sized_by_rsvp = true;
  draft.put(std::move(marked));
  return {};
}

Answer<> grant_for_site(Draft& draft, const VpnRecord& record, const Petition& petition,
                        const Site& site) {
  const HoseSize asked{petition.sizes.send, petition.sizes.receive};
  Vpn vpn = record.vpn();
  const auto own = std::ranges::find(vpn.sites, site.hose, &Site::hose);
  if (petition.kind == Petition::Kind::quit) {
    if (vpn.sites.size() == 1) return fail(ErrorKind::invalid, "it is the VPN's last site");
    vpn.sites.erase(own);
  } else if (asked == admitted_size(record, site)) {
    return fail(ErrorKind::conflict, "the hose has that size already");
  } else if (!site.dynamic) {
    own->send = asked.send;
    own->receive = asked.receive;
  } else if (asked == within_range(site, asked)) {
    return resize_for_good(draft, record, site.hose, asked);
  } else {
    return fail(ErrorKind::invalid, "that is outside the range of site '{}'", site.name);
  }
  return revise(draft, record, std::move(vpn));
}

}  // namespace

Answer<> Petitions::grant(const Petition& petition) {
  if (!is_trusting_) return fail(ErrorKind::forbidden, "serve was not given --trust-rsvp-ces");
  if (std::max(petition.sizes.send, petition.sizes.receive).kbps() > limits::mbps * 1000 ||
      std::min(petition.sizes.send, petition.sizes.receive) < Bandwidth()) {
    return fail(ErrorKind::invalid, "a hose has from 0 to {} Mbit/s", limits::mbps);
  }
  const RecordPtr found =
      journal_.read([&](const Durable& durable) { return durable.inventory.find(petition.vpn); });
  if (!found) return fail(ErrorKind::not_found, "there is no VPN with that ID");

  const auto decide = [&](Draft& draft, const VpnRecord& record) -> Answer<> {
    const std::optional<NodeId> pe = record.topology->find_node(petition.pe);
    const Site* site = site_with(record.vpn(), petition.hose);
    if (site != nullptr && site->pe == pe) return grant_for_site(draft, record, petition, *site);
    if (site == nullptr && pe && petition.kind == Petition::Kind::join) {
      return grant_join(draft, record, petition, *pe);
    }
    return fail(ErrorKind::forbidden, "the hose is not one of that PE's");
  };
  return provisioning_.change({{"ce@" + petition.pe}, found->name()}, decide)
      .map([](const RecordPtr&) {});
}

}  // namespace hydrant
