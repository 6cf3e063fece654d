#include "southbound/network/ce/control_units.hpp"

#include <algorithm>

namespace hydrant::ce {
namespace {

using ce_protocol::Entry;
using ce_protocol::Kind;

constexpr int intervals_set_aside = 5;

// Returns a request to lower a hose by `step`, unless the step is below the threshold. The last
// step, down to the contracted rate, is taken however small it is.
Messages decrease(Kind kind, HoseId self, Bandwidth step, Bandwidth threshold, bool is_last) {
  if (step <= Bandwidth() || (step < threshold && !is_last)) return {};
  return {{.kind = kind, .entries = {{self, std::min(step, ce_protocol::largest_step)}}}};
}

}  // namespace

bool SendingUnit::is_worth_asking(Bandwidth step) const {
  return step > Bandwidth() && step >= policy_.threshold;
}

// This follows Peng, section 7: steps 1 to 3 of the sending unit.
Messages SendingUnit::decide(const ce_protocol::HoseStatus& hose_status) {
  if (!needed_.size()) return {};
  const Bandwidth needed =
      std::max(hose_status.contracted.send, std::min(*needed_.size(), hose_status.maximum.send));
  if (needed < hose_status.hose.send) {
    return decrease(Kind::decrease_send, self_, hose_status.hose.send - needed, policy_.threshold,
                    needed == hose_status.contracted.send);
  }
  wanted_ = std::min(needed - hose_status.hose.send, ce_protocol::largest_step);
  if (!is_worth_asking(wanted_)) return {};
  return {{.kind = Kind::query, .entries = ce_protocol::shares_of(wanted_, policy_.receivers)}};
}

// This follows Peng, section 7.2.
Messages SendingUnit::on_offer(const ce_protocol::Message& ack) {
  offered_ = ce_protocol::total_of(ack.entries);
  if (!is_worth_asking(offered_)) return {};
  own_entries_.clear();
  Messages applications;
  for (const Entry& entry : ack.entries) {
    if (entry.ce == self_) {
      own_entries_.push_back(entry);
    } else {
      applications.push_back(
          {.kind = Kind::application, .destination = entry.ce, .entries = {entry}});
    }
  }
  return applications.empty() ? on_consents({}) : applications;
}

Messages SendingUnit::on_consents(const Messages& acks) {
  std::vector<Entry> entries = own_entries_;
  for (const ce_protocol::Message& ack : acks) {
    if (!ce_protocol::total_of(ack.entries).is_zero()) entries.push_back(ack.entries.front());
  }
  consented_ = ce_protocol::total_of(entries);
  if (!is_worth_asking(consented_)) return {};
  return {{.kind = Kind::increase, .entries = std::move(entries)}};
}

std::string SendingUnit::shortfall(Bandwidth granted) const {
  if (granted >= wanted_) return "";
  const bool is_limited_by_receivers = is_worth_asking(offered_) && consented_ < offered_;
  return is_limited_by_receivers ? "the receiving CEs take no more, or do not answer"
                                 : "the network has no more room";
}

// This follows Peng, section 7: steps 2 and 3 of the receiving unit.
Messages ReceivingUnit::decide(const ce_protocol::HoseStatus& hose_status, Time now) {
  if (!current_.size()) return {};
  Bandwidth needed = std::max(hose_status.contracted.receive, *current_.size());
  for (const auto& [sender, consent] : consents_) {
    if (now < consent.until) needed = std::max(needed, consent.level);
  }
  return decrease(Kind::decrease_receive, self_, hose_status.hose.receive - needed,
                  policy_.threshold, needed == hose_status.contracted.receive);
}

// This follows Peng, section 7.4. The requested step is added to the bandwidth that is in use or
// set aside. The size of the hose would be a poor base, because it may still be large from an
// earlier burst.
std::optional<ce_protocol::Message> ReceivingUnit::on_application(
    const ce_protocol::Message& application, Time now) {
  Consent& consent = consents_[application.source];
  if (application.number < consent.ack.number) return std::nullopt;
  if (application.number == consent.ack.number && consent.ack.is_ack) return consent.ack;

  const ce_protocol::HoseStatus& hose_status = application.hose_status.value();
  // If the hose has grown by less than this sender was last allowed, stop setting the rest aside.
  consent.level = std::min(consent.level, hose_status.hose.receive);
  const Bandwidth in_use =
      std::min(current_.size().value_or(Bandwidth()), hose_status.hose.receive);
  Bandwidth taken = std::max(hose_status.contracted.receive, in_use);
  for (const auto& [sender, each] : consents_) {
    if (now < each.until) taken = std::max(taken, each.level);
  }
  const Bandwidth most = std::min(hose_status.maximum.receive,
                                  policy_.receive_limit.value_or(hose_status.maximum.receive));
  const Bandwidth ceiling = std::min(most, taken + ce_protocol::total_of(application.entries));
  const Bandwidth step = std::max(Bandwidth(), ceiling - taken);

  consent.ack = {.kind = Kind::application,
                 .is_ack = true,
                 .number = application.number,
                 .destination = application.source,
                 .entries = {{self_, step}},
                 .ceiling = ceiling};
  if (!step.is_zero()) {
    consent.level = ceiling;
    consent.until = now + request_timeout + intervals_set_aside * policy_.interval;
  }
  return consent.ack;
}

}  // namespace hydrant::ce
