// The decisions of a CE's sending and receiving control units (Peng, sections 4 and 7). A unit
// returns the requests to make next; if the list is empty, the unit has nothing to do until the
// CE's next round.
#pragma once

#include <map>

#include "controller/dynamic_hoses/predictor/predictor.hpp"
#include "southbound/network/ce/channel.hpp"

namespace hydrant::ce {

// What the site's operator can set.
struct Policy {
  // When the CE asks for a larger send hose, the increase is divided equally among these receiving
  // sites. If the list is empty, the controller chooses the receivers.
  std::vector<HoseId> receivers;
  Duration interval = std::chrono::seconds(5);  // the time between two rounds
  Bandwidth threshold = 1_mbps;                 // the smallest change to ask for (Peng's Bth)
  std::optional<Bandwidth> receive_limit;       // the highest receive hose to consent to
};

// Keeps the send hose at the size that the predictor asks for. A decrease takes one request. An
// increase takes three steps, each of which may be granted only in part. First, a *query* asks what
// the network can offer. Next, an *application* asks each receiving CE to consent to more traffic.
// Last comes the request for the increase itself.
class SendingUnit {
 public:
  SendingUnit(HoseId self, Policy policy) : self_(self), policy_(std::move(policy)) {}

  void observe(Bandwidth traffic) { needed_.observe(traffic); }

  // Returns a query if the hose is too small, a decrease if it is too large, and otherwise nothing.
  Messages decide(const ce_protocol::HoseStatus& hose_status);
  // Handles the network's offer, which is the ACK of the query. Returns the applications to send,
  // or the request for the increase if no other CE has to consent.
  Messages on_offer(const ce_protocol::Message& ack);
  // Handles the ACKs of the applications, and returns the request for the increase.
  Messages on_consents(const Messages& acks);

  // Returns why the last increase got less than was wanted, or an empty string if it got all.
  [[nodiscard]] std::string shortfall(Bandwidth granted) const;

 private:
  [[nodiscard]] bool is_worth_asking(Bandwidth step) const;

  HoseId self_;
  Policy policy_;
  HosePredictor needed_;  // the send hose that the traffic needs (Peng's NHSB)

  // The next four members describe the increase that is under way.
  Bandwidth wanted_;
  Bandwidth offered_;
  Bandwidth consented_;
  std::vector<ce_protocol::Entry> own_entries_;  // the parts of the offer that need no consent
};

// Lowers the receive hose when traffic falls, and answers the applications of senders that want to
// raise it. It never raises the hose itself.
class ReceivingUnit {
 public:
  ReceivingUnit(HoseId self, Policy policy) : self_(self), policy_(std::move(policy)) {}

  void observe(Bandwidth traffic) { current_.observe(traffic); }

  // Returns a request for a decrease if the hose is too large, and otherwise nothing.
  Messages decide(const ce_protocol::HoseStatus& hose_status, Time now);
  // Answers a sender that asks for this site's consent to more traffic. Returns the ACK, which says
  // how much the site consents to, or nothing if a newer application from that sender has already
  // been answered.
  std::optional<ce_protocol::Message> on_application(const ce_protocol::Message& application,
                                                     Time now);

 private:
  // The last answer to one sender. The bandwidth that it allows is set aside until that sender's
  // traffic has had time to show in the samples.
  struct Consent {
    ce_protocol::Message ack;  // sent again if the application is repeated
    Bandwidth level;           // the receive hose is not lowered below this
    Time until;                // when the consent expires
  };

  HoseId self_;
  Policy policy_;
  HosePredictor current_;               // the traffic received, plus a margin (Peng's CHRB)
  std::map<HoseId, Consent> consents_;  // by sender
};

}  // namespace hydrant::ce
