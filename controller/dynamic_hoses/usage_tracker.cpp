#include "controller/dynamic_hoses/usage_tracker.hpp"

#include "controller/dynamic_hoses/partial_resize.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"

namespace hydrant {
namespace {

// The most hoses that one batch of readings may resize one at a time. The number is limited because
// each such hose needs its own search for the largest size that fits.
constexpr std::size_t most_resized_separately = 16;

// A sample whose time is more than this far in the future is refused, because it would make the
// site's later samples look like repeats.
constexpr std::chrono::minutes most_clock_error{5};

// Moves the hoses towards their wanted sizes. Hoses that should shrink do so in full. Hoses that
// should grow all get the same share of their wanted growth, as large as fits. Returns that share.
ChangeResult<double> move_toward(Transaction& transaction, VpnId vpn, const HoseSizes& wanted) {
  const RecordPtr record = transaction.find(vpn);
  return resize_as_far_as_fits(transaction, vpn, [&](double share) {
    const auto between = [share](Bandwidth from, Bandwidth to) {
      return to < from ? to : from + share_of(to - from, share);
    };
    HoseSizes sizes;
    for (const Site& site : record->vpn().sites) {
      const auto goal = wanted.find(site.hose);
      if (goal == wanted.end()) continue;
      const HoseSize now = admitted_size(*record, site);
      sizes[site.hose] = {between(now.send, goal->second.send),
                          between(now.receive, goal->second.receive)};
    }
    return sizes;
  });
}

// Grows all hoses together until one runs out of room. It then grows them one at a time, so that
// one hose does not hold the others back.
ChangeResult<> follow_traffic(Transaction& transaction, const VpnRecord& record,
                              const HoseSizes& wanted) {
  const ChangeResult<double> share = move_toward(transaction, record.id, wanted);
  if (!share) return pass_on(share);
  if (*share == 1 || wanted.size() == 1) return {};

  std::size_t tried = 0;
  for (const Site& site : record.vpn().sites) {
    const auto goal = wanted.find(site.hose);
    if (goal == wanted.end() || goal->second == admitted_size(*transaction.find(record.id), site)) {
      continue;
    }
    if (tried == most_resized_separately) break;
    ++tried;
    if (const auto moved = move_toward(transaction, record.id, {*goal}); !moved) {
      return pass_on(moved);
    }
  }
  return {};
}

// Returns the site that the reading names, or an error if the reading is not acceptable.
Result<const Site*> site_for_reading(const Vpn& vpn, const UsageTracker::Reading& reading,
                                     Instant now) {
  Result<const Site*> site = site_named(vpn, reading.site);
  if (!site) return site;
  if (!(*site)->dynamic) {
    return fail(ErrorKind::invalid, "site '{}' has no 'dynamic' range, so its hose cannot move",
                reading.site);
  }
  if (reading.time > now + most_clock_error) {
    return fail(ErrorKind::invalid, "time: the sample of site '{}' is from the future",
                reading.site);
  }
  return site;
}

}  // namespace

void UsageTracker::SiteUsage::add(Usage usage) {
  if (history.size() == kept_samples) history.pop_front();
  history.push_back(usage);
}

// Samples are capped at the site's maximum. A traffic counter that is reset can look like terabits,
// which the predictor would take a hundred samples to forget.
void UsageTracker::Predictors::observe(const Site& site, Rates traffic) {
  const HoseSize most = largest_size(site);
  send.observe(std::min(traffic.send, most.send));
  receive.observe(std::min(traffic.receive, most.receive));
}

std::optional<HoseSize> UsageTracker::Predictors::size(const Site& site) const {
  if (!send.size() || !receive.size()) return std::nullopt;
  return within_range(site, {*send.size(), *receive.size()});
}

// The readings of one request. The batch works on copies of the predictors, and `update_usage`
// copies them back once the change is stored.
class UsageTracker::ReadingBatch {
 public:
  // `states` must stay locked for as long as the batch exists.
  ReadingBatch(PerHoseState<SiteUsage>::HoseStates& states, VpnRecord record)
      : states_(states), record_(std::move(record)) {}

  Result<> add(const Reading& reading, Instant now) {
    const Result<const Site*> found = site_for_reading(record_.vpn(), reading, now);
    if (!found) return pass_on(found);
    const Site& site = **found;
    const HoseSize admitted = admitted_size(record_, site);
    Predictors& predictors =
        predictors_.try_emplace(site.hose, states_.for_site(record_, site).predictors)
            .first->second;

    const bool is_repeat =
        reading.time && reading.time <= record_.hose_state(site.hose).last_sample;
    if (!is_repeat) {
      predictors.observe(site, reading.traffic);
      goals_[site.hose] = predictors.size(site).value();
      samples_.push_back({&site, {reading.time.value_or(now), reading.traffic, admitted}});
      if (reading.time) {
        record_.hose_states[site.hose].last_sample = reading.time;
        has_new_times_ = true;
      }
    }
    wanted_.push_back(predictors.size(site).value_or(admitted));
    return {};
  }

  ChangeResult<> apply(Transaction& transaction) const {
    if (has_new_times_) transaction.put(record_);
    return follow_traffic(transaction, record_, goals_);
  }

  void update_usage(HoseTimeout& timeout) {
    for (const auto& [site, usage] : samples_) {
      SiteUsage& site_usage = states_.for_site(record_, *site);
      site_usage.predictors = predictors_.at(site->hose);
      site_usage.add(usage);
      timeout.refresh(record_.id, site->hose);
    }
  }

  [[nodiscard]] const std::vector<HoseSize>& wanted() const { return wanted_; }

 private:
  struct Sample {
    const Site* site;
    Usage usage;
  };

  PerHoseState<SiteUsage>::HoseStates& states_;
  VpnRecord record_;  // a copy, updated with the times of the new samples
  bool has_new_times_ = false;
  std::map<HoseId, Predictors> predictors_;
  std::vector<Sample> samples_;   // the readings that are not repeats
  HoseSizes goals_;               // the predicted sizes of the hoses in `samples_`
  std::vector<HoseSize> wanted_;  // the predicted size after each reading
};

ChangeResult<UsageTracker::Outcome> UsageTracker::report(const VpnSelector& selector,
                                                         std::span<const Reading> readings) {
  const Result<RecordPtr> found = state_manager_.read(
      [&](const CommittedState& committed) { return look_up(committed.inventory, selector); });
  if (!found) return pass_on(found);
  const VpnId id = (*found)->id;
  const auto states = usage_.for_vpn(id);
  const std::lock_guard lock(states->mutex);

  // The transaction may be tried several times, and each try starts a new batch.
  std::optional<ReadingBatch> batch;
  const auto decide = [&](Transaction& transaction, const VpnRecord& record) -> ChangeResult<> {
    if (record.id != id) {
      return fail(ErrorKind::conflict, "VPN '{}' was replaced during the report", selector.name);
    }
    batch.emplace(*states, record);
    for (const Reading& reading : readings) {
      if (const Result<> added = batch->add(reading, transaction.now()); !added) {
        return pass_on(added);
      }
    }
    return batch->apply(transaction);
  };
  const ChangeResult<RecordPtr> changed = provisioning_.change(selector, decide);
  if (!changed) return pass_on(changed);
  batch->update_usage(timeout_);
  return Outcome{*changed, batch->wanted()};
}

void UsageTracker::record_sample(const VpnRecord& record, const Site& site, Rates traffic) {
  const auto states = usage_.for_vpn(record.id);
  const std::lock_guard lock(states->mutex);
  states->for_site(record, site).add({state_manager_.now(), traffic, admitted_size(record, site)});
}

std::vector<Usage> UsageTracker::history(const VpnRecord& record, const Site& site) {
  const auto states = usage_.for_vpn(record.id);
  const std::lock_guard lock(states->mutex);
  const std::deque<Usage>& samples = states->for_site(record, site).history;
  return {samples.begin(), samples.end()};
}

}  // namespace hydrant
