#include "controller/dynamic_hoses/hose_request_handler.hpp"

#include "controller/model/limits.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"
#include "controller/service/provisioning/orders.hpp"

namespace hydrant {
namespace {

// Adds a site for the CE. The CE must have asked for the Hose ID that the new site gets.
ChangeResult<> grant_join(Transaction& transaction, const VpnRecord& record,
                          const HoseRequest& request, NodeId pe) {
  Vpn vpn = record.vpn();
  const std::string name = fmt::format("hose-{}", request.hose.value());
  if (site_named(vpn, name) || vpn.sites.size() == limits::sites ||
      record.topology->node(pe).role != NodeRole::pe) {
    return fail(ErrorKind::conflict, "the VPN cannot take a site '{}' there", name);
  }
  // A VPN_Request names no role. In a VPN with spokes the new site becomes a spoke, so that a CE
  // cannot gain access to the spokes by joining.
  const bool has_spokes = std::ranges::count(vpn.sites, SiteRole::spoke, &Site::role) > 0;
  vpn.sites.push_back({name, pe, request.sizes.send, request.sizes.receive,
                       has_spokes ? SiteRole::spoke : SiteRole::hub});
  if (ChangeResult<> revised = revise(transaction, record, std::move(vpn)); !revised) {
    return revised;
  }
  const HoseId given = transaction.find(record.id)->vpn().sites.back().hose;
  if (given == request.hose) return {};
  return fail(ErrorKind::conflict, "the next free Hose ID is {}", given.value());
}

// Resizes a dynamic hose and exempts it from the timeout, because a CE that speaks RSVP asks once
// and sends no samples.
ChangeResult<> resize_without_timeout(Transaction& transaction, const VpnRecord& record,
                                      HoseId hose, HoseSize size) {
  if (ChangeResult<> resized = resize_dynamic(transaction, record, {{hose, size}}); !resized) {
    return resized;
  }
  VpnRecord marked = *transaction.find(record.id);
  marked.hose_states[hose].is_sized_by_rsvp = true;
  transaction.put(std::move(marked));
  return {};
}

// Handles a request from an existing site. A resize changes the contracted rates of a fixed hose,
// and the current size of a dynamic one.
ChangeResult<> grant_for_site(Transaction& transaction, const VpnRecord& record,
                              const HoseRequest& request, const Site& site) {
  const HoseSize asked{request.sizes.send, request.sizes.receive};
  Vpn vpn = record.vpn();
  const auto own = std::ranges::find(vpn.sites, site.hose, &Site::hose);
  if (request.kind == HoseRequest::Kind::quit) {
    if (vpn.sites.size() == 1) return fail(ErrorKind::invalid, "it is the VPN's last site");
    vpn.sites.erase(own);
  } else if (asked == admitted_size(record, site)) {
    return fail(ErrorKind::conflict, "the hose has that size already");
  } else if (!site.dynamic) {
    own->send = asked.send;
    own->receive = asked.receive;
  } else if (asked == within_range(site, asked)) {
    return resize_without_timeout(transaction, record, site.hose, asked);
  } else {
    return fail(ErrorKind::invalid, "that is outside the range of site '{}'", site.name);
  }
  return revise(transaction, record, std::move(vpn));
}

}  // namespace

ChangeResult<> HoseRequestHandler::grant(const HoseRequest& request) {
  if (!trusts_rsvp_ces_) return fail(ErrorKind::forbidden, "serve was not given --trust-rsvp-ces");
  if (std::max(request.sizes.send, request.sizes.receive).kbps() > limits::mbps * 1000 ||
      std::min(request.sizes.send, request.sizes.receive) < Bandwidth()) {
    return fail(ErrorKind::invalid, "a hose has from 0 to {} Mbit/s", limits::mbps);
  }
  const RecordPtr found = state_manager_.read(
      [&](const CommittedState& committed) { return committed.inventory.find(request.vpn); });
  if (!found) return fail(ErrorKind::not_found, "there is no VPN with that ID");

  const auto decide = [&](Transaction& transaction, const VpnRecord& record) -> ChangeResult<> {
    const std::optional<NodeId> pe = record.topology->find_node(request.pe);
    const Site* site = site_with(record.vpn(), request.hose);
    if (site != nullptr && site->pe == pe) {
      return grant_for_site(transaction, record, request, *site);
    }
    if (site == nullptr && pe && request.kind == HoseRequest::Kind::join) {
      return grant_join(transaction, record, request, *pe);
    }
    return fail(ErrorKind::forbidden, "the hose is not one of that PE's");
  };
  return provisioning_.change({{"ce@" + request.pe}, found->name()}, decide)
      .map([](const RecordPtr&) {});
}

}  // namespace hydrant
