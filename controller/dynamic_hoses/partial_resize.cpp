#include "controller/dynamic_hoses/partial_resize.hpp"

#include "controller/service/provisioning/orders.hpp"

namespace hydrant {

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
  // Try the smallest share before the binary search. If even that share does not fit, the search is
  // skipped, which saves time on every request while the network is full.
  double share = fits(2 * finest_step) ? 2 * finest_step : 0;
  for (double step = 0.5; share > 0 && step > finest_step; step /= 2) {
    if (share + step < 1 && fits(share + step)) share += step;
  }
  return resize_dynamic(transaction, *record, sizes_at(share)).map([&] { return share; });
}

}  // namespace hydrant
