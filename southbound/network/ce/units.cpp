#include "southbound/network/ce/units.hpp"

#include <algorithm>

namespace hydrant::edge {
namespace {

using demand::Entry;
using demand::Kind;

constexpr int intervals_pledged = 5;

// The last step, down to the contracted rate, is taken however small it is.
Messages decrease(Kind kind, HoseId self, Bandwidth step, Bandwidth threshold, bool is_last) {
  if (step <= Bandwidth() || (step < threshold && !is_last)) return {};
  return {{.kind = kind, .entries = {{self, std::min(step, demand::largest_step)}}}};
}

}  // namespace

bool SendingUnit::is_worth_asking(Bandwidth step) const {
  return step > Bandwidth() && step >= policy_.threshold;
}

// Section 7, the sending unit's steps 1 to 3.
Messages SendingUnit::judge(const demand::Standing& standing) {
  if (!needed_.size()) return {};
  const Bandwidth needed =
      std::max(standing.contracted.send, std::min(*needed_.size(), standing.maximum.send));
  if (needed < standing.hose.send) {
    return decrease(Kind::decrease_send, self_, standing.hose.send - needed, policy_.threshold,
                    needed == standing.contracted.send);
  }
  wanted_ = std::min(needed - standing.hose.send, demand::largest_step);
  if (!is_worth_asking(wanted_)) return {};
  return {{.kind = Kind::query, .entries = demand::shares_of(wanted_, policy_.receivers)}};
}

// Section 7.2.
Messages SendingUnit::on_offer(const demand::Message& ack) {
  offered_ = demand::total_of(ack.entries);
  if (!is_worth_asking(offered_)) return {};
  own_.clear();
  Messages applications;
  for (const Entry& entry : ack.entries) {
    if (entry.ce == self_) {
      own_.push_back(entry);
    } else {
      applications.push_back(
          {.kind = Kind::application, .destination = entry.ce, .entries = {entry}});
    }
  }
  return applications.empty() ? on_consents({}) : applications;
}

Messages SendingUnit::on_consents(const Messages& acks) {
  std::vector<Entry> entries = own_;
  for (const demand::Message& ack : acks) {
    if (!demand::total_of(ack.entries).is_zero()) entries.push_back(ack.entries.front());
  }
  consented_ = demand::total_of(entries);
  if (!is_worth_asking(consented_)) return {};
  return {{.kind = Kind::increase, .entries = std::move(entries)}};
}

std::string SendingUnit::shortfall(Bandwidth granted) const {
  if (granted >= wanted_) return "";
  const bool is_far_end = is_worth_asking(offered_) && consented_ < offered_;
  return is_far_end ? "the receiving CEs take no more, or do not answer"
                    : "the network has no more room";
}

// Section 7, the receiving unit's steps 2 and 3.
Messages ReceivingUnit::judge(const demand::Standing& standing, Time now) {
  if (!current_.size()) return {};
  Bandwidth needed = std::max(standing.contracted.receive, *current_.size());
  for (const auto& [sender, pledge] : pledges_) {
    if (now < pledge.until) needed = std::max(needed, pledge.level);
  }
  return decrease(Kind::decrease_receive, self_, standing.hose.receive - needed, policy_.threshold,
                  needed == standing.contracted.receive);
}

// Section 7.4. The step goes on top of what is in use or pledged, and not on top of the hose, which
// may still be large from an earlier burst.
std::optional<demand::Message> ReceivingUnit::on_application(const demand::Message& application,
                                                             Time now) {
  Pledge& pledge = pledges_[application.source];
  if (application.number < pledge.ack.number) return std::nullopt;
  if (application.number == pledge.ack.number && pledge.ack.is_ack) return pledge.ack;

  const demand::Standing& standing = application.standing.value();
  pledge.level = std::min(pledge.level, standing.hose.receive);  // the rest was not taken up
  const Bandwidth in_use = std::min(current_.size().value_or(Bandwidth()), standing.hose.receive);
  Bandwidth taken = std::max(standing.contracted.receive, in_use);
  for (const auto& [sender, each] : pledges_) {
    if (now < each.until) taken = std::max(taken, each.level);
  }
  const Bandwidth most =
      std::min(standing.maximum.receive, policy_.receive_limit.value_or(standing.maximum.receive));
  const Bandwidth ceiling = std::min(most, taken + demand::total_of(application.entries));
  const Bandwidth step = std::max(Bandwidth(), ceiling - taken);

  pledge.ack = {.kind = Kind::application,
                .is_ack = true,
                .number = application.number,
                .destination = application.source,
                .entries = {{self_, step}},
                .ceiling = ceiling};
  if (!step.is_zero()) {
    pledge.level = ceiling;
    pledge.until = now + patience + intervals_pledged * policy_.interval;
  }
  return pledge.ack;
}

}  // namespace hydrant::edge
