#include "controller/service/provisioning/sizing.hpp"

#include <algorithm>

#include "controller/service/provisioning/orders.hpp"

namespace hydrant {

const Site* site_with(const Vpn& vpn, HoseId hose) {
  const auto site = std::ranges::find(vpn.sites, hose, &Site::hose);
  return site == vpn.sites.end() ? nullptr : &*site;
}

Result<const Site*> site_named(const Vpn& vpn, std::string_view name) {
  const auto site = std::ranges::find(vpn.sites, name, &Site::name);
  if (site != vpn.sites.end()) return &*site;
  return fail(ErrorKind::not_found, "VPN '{}' has no site '{}'", vpn.name, name);
}

HoseSize contracted_size(const Site& site) {
  return {site.send, site.receive};
}

HoseSize largest_size(const Site& site) {
  if (!site.dynamic) return contracted_size(site);
  return {site.dynamic->max_send, site.dynamic->max_receive};
}

HoseSize within_range(const Site& site, HoseSize size) {
  const HoseSize most = largest_size(site);
  return {std::max(site.send, std::min(size.send, most.send)),
          std::max(site.receive, std::min(size.receive, most.receive))};
}

HoseSize admitted_size(const VpnRecord& record, const Site& site) {
  const HoseSizes& raises = record.last().order->raises;
  const auto raised = raises.find(site.hose);
  return raised == raises.end() ? contracted_size(site) : raised->second;
}

HoseSize carried_size(const VpnRecord& record, const Site& site) {
  const Site* served = record.settled ? site_with(record.settled->layout.vpn, site.hose) : nullptr;
  return served ? contracted_size(*served) : HoseSize();
}

Bandwidth share_of(Bandwidth rate, double share) {
  return Bandwidth::from_kbps(static_cast<std::int64_t>(static_cast<double>(rate.kbps()) * share));
}

ChangeResult<double> resize_as_far_as_fits(Transaction& transaction, VpnId vpn,
                                           const std::function<HoseSizes(double)>& sizes_at) {
  constexpr double finest_step = 0.0005;
  const RecordPtr record = transaction.find(vpn);
  const ChangeResult<> whole = resize_dynamic(transaction, *record, sizes_at(1));
  if (whole) return 1;
  if (!whole.error().refused) return pass_on(whole);

  const auto fits = [&](double share) {
    Transaction trial = transaction;
    return resize_dynamic(trial, *record, sizes_at(share)).has_value();
  };
  // Try the smallest share before the binary search. A full network stays full for many requests,
  // and this spares them the search.
  double share = fits(2 * finest_step) ? 2 * finest_step : 0;
  for (double step = 0.5; share > 0 && step > finest_step; step /= 2) {
    if (share + step < 1 && fits(share + step)) share += step;
  }
  return resize_dynamic(transaction, *record, sizes_at(share)).map([&] { return share; });
}

}  // namespace hydrant
