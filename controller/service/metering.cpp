#include "controller/service/metering.hpp"

#include "controller/service/sizing.hpp"

namespace hydrant {
namespace {

// Each try for one hose alone costs a search, so a report gets only so many.
constexpr std::size_t most_tried_alone = 16;

// A clock that is far ahead would make the site's later samples look like repeats.
constexpr std::chrono::minutes most_clock_error{5};

// Each hose falls all the way, and rises by this share of the way.
Answer<double> move_toward(Draft& draft, VpnId vpn, const HoseSizes& wanted) {
  const RecordPtr record = draft.find(vpn);
  return resize_as_far_as_fits(draft, vpn, [&](double share) {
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

// All rise together until one has no room. That one must not hold the others back.
Answer<> follow_traffic(Draft& draft, const VpnRecord& record, const HoseSizes& wanted) {
  const Answer<double> share = move_toward(draft, record.id, wanted);
  if (!share) return pass_on(share);
  if (*share == 1 || wanted.size() == 1) return {};

  std::size_t tried = 0;
  for (const Site& site : record.vpn().sites) {
    const auto goal = wanted.find(site.hose);
    if (goal == wanted.end() || goal->second == admitted_size(*draft.find(record.id), site))
      continue;
    if (++tried > most_tried_alone) break;
    if (const auto moved = move_toward(draft, record.id, {*goal}); !moved) return pass_on(moved);
  }
  return {};
}

Result<std::vector<const Site*>> sites_read(const Vpn& vpn,
                                            std::span<const Metering::Reading> readings,
                                            Instant now) {
  std::vector<const Site*> sites;
  for (const Metering::Reading& reading : readings) {
    const Result<const Site*> site = site_named(vpn, reading.site);
    if (!site) return pass_on(site);
    if (!(*site)->dynamic) {
      return fail(ErrorKind::invalid, "site '{}' has no 'dynamic' range, so its hose cannot move",
                  reading.site);
    }
    if (reading.time > now + most_clock_error) {
      return fail(ErrorKind::invalid, "time: the sample of site '{}' is from the future",
                  reading.site);
    }
    sites.push_back(*site);
  }
  return sites;
}

}  // namespace

void Metering::Meter::keep(Usage usage) {
  if (history.size() == kept_samples) history.pop_front();
  history.push_back(usage);
}

HoseSize Metering::Meter::take(const Reading& reading, Usage usage) {
  if (!reading.time || reading.time > last_time) {
    last_time = std::max(last_time, reading.time);
    keep(usage);
    send.observe(reading.traffic.send);
    receive.observe(reading.traffic.receive);
  }
  return {send.size().value(), receive.size().value()};
}

Answer<Metering::Outcome> Metering::report(const Subject& subject,
                                           std::span<const Reading> readings) {
  const Result<RecordPtr> found =
      journal_.read([&](const Durable& durable) { return look_up(durable.inventory, subject); });
  if (!found) return pass_on(found);
  const VpnRecord& record = **found;
  const Instant now = journal_.now();
  const auto sites = sites_read(record.vpn(), readings, now);
  if (!sites) return pass_on(sites);

  const auto page = meters_.page(record.id);
  const std::lock_guard lock(page->mutex);
  Outcome outcome;
  HoseSizes wanted;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const Site& site = *(*sites)[i];
    const Usage usage{readings[i].time.value_or(now), readings[i].traffic,
                      admitted_size(record, site)};
    wanted[site.hose] = within_range(site, page->of(site).take(readings[i], usage));
    outcome.wanted.push_back(wanted[site.hose]);
  }
  const auto decide = [&](Draft& draft, const VpnRecord& latest) -> Answer<> {
    if (latest.version() == record.version()) return follow_traffic(draft, latest, wanted);
    return fail(ErrorKind::conflict, "VPN '{}' was changed during the report", subject.name);
  };
  return provisioning_.change(subject, decide).map([&](RecordPtr changed) {
    outcome.record = std::move(changed);
    return std::move(outcome);
  });
}

void Metering::note(const VpnRecord& record, const Site& site, demand::Rates traffic) {
  const auto page = meters_.page(record.id);
  const std::lock_guard lock(page->mutex);
  page->of(site).keep({journal_.now(), traffic, admitted_size(record, site)});
}

std::vector<Usage> Metering::history(const VpnRecord& record, const Site& site) {
  const auto page = meters_.page(record.id);
  const std::lock_guard lock(page->mutex);
  const std::deque<Usage>& kept = page->of(site).history;
  return {kept.begin(), kept.end()};
}

}  // namespace hydrant
