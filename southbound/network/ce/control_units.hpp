// What a CE's two control units decide (Peng, 4 and 7). Each returns the requests to make next;
// with none, it is in timer mode.
#pragma once

#include <map>

#include "controller/dynamic_hoses/predictor/predictor.hpp"
#include "southbound/network/ce/channel.hpp"

namespace hydrant::ce {

struct Policy {
  // The CEs that more traffic is for, in equal shares. With none, the provider looks them up.
  std::vector<HoseId> receivers;
  Duration interval = std::chrono::seconds(5);  // of timer mode
  Bandwidth threshold = 1_mbps;                 // Bth
  std::optional<Bandwidth> receive_limit;       // the most that the site itself can take
};

class SendingUnit {
 public:
  SendingUnit(HoseId self, Policy policy) : self_(self), policy_(std::move(policy)) {}

  void observe(Bandwidth traffic) { needed_.observe(traffic); }

  Messages decide(const ce_protocol::HoseStatus& hose_status);
  // Increase mode goes on from the ACK of its query, and then from those of its applications.
  Messages on_offer(const ce_protocol::Message& ack);
  Messages on_consents(const Messages& acks);

  // Why the last increase got less than it set out for, if it did.
  [[nodiscard]] std::string shortfall(Bandwidth granted) const;

 private:
  [[nodiscard]] bool is_worth_asking(Bandwidth step) const;

  HoseId self_;
  Policy policy_;
  HosePredictor needed_;  // NHSB

  // Of the increase under way.
  Bandwidth wanted_;
  Bandwidth offered_;
  Bandwidth consented_;
  std::vector<ce_protocol::Entry> own_entries_;  // the part that raises no other hose
};

class ReceivingUnit {
 public:
  ReceivingUnit(HoseId self, Policy policy) : self_(self), policy_(std::move(policy)) {}

  void observe(Bandwidth traffic) { current_.observe(traffic); }

  Messages decide(const ce_protocol::HoseStatus& hose_status, Time now);
  // The ACK. Nothing, for an application that a later one has replaced.
  std::optional<ce_protocol::Message> on_application(const ce_protocol::Message& application,
                                                     Time now);

 private:
  // Room that is kept for a sender, until its traffic has had time to show in the samples.
  struct Consent {
    ce_protocol::Message ack;
    Bandwidth level;
    Time until;
  };

  HoseId self_;
  Policy policy_;
  HosePredictor current_;  // CHRB, with its margin
  std::map<HoseId, Consent> consents_;
};

}  // namespace hydrant::ce
