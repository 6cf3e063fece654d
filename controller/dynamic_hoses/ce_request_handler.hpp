// The controller's side of Peng's draft: it checks what CEs sign, carries applications and consents
// between them, and makes their changes. Any number of threads may use it.
#pragma once

#include "controller/dynamic_hoses/ce_protocol/message.hpp"
#include "controller/dynamic_hoses/usage_tracker.hpp"
#include "controller/model/ce_datagram.hpp"

namespace hydrant {

class CeRequestHandler {
 public:
  // The sites' keys follow from `secret`, which every controller of a database must share.
  CeRequestHandler(StateManager& state_manager, Provisioning& provisioning,
                   UsageTracker& usage_tracker, HoseTimeout& timeout, std::string secret)
      : state_manager_(state_manager),
        provisioning_(provisioning),
        usage_tracker_(usage_tracker),
        timeout_(timeout),
        secret_(std::move(secret)),
        ce_states_(state_manager) {}

  [[nodiscard]] ce_protocol::Key key_of(const VpnRecord& record, const Site& site) const;

  // Returns once any change is durable, with the letter to send, to this CE or to another.
  std::optional<CeDatagram> hear(const CeDatagram& ce_datagram);

 private:
  class CeRequest;

  struct Consent {
    Bandwidth step;
    Bandwidth ceiling;
  };

  struct CeState {
    ce_protocol::KeyVersion key_version;  // of the key that signed what is remembered here
    std::string address;
    std::optional<Instant> last_heard;
    std::uint64_t number = 0;                    // of its latest request
    std::optional<ce_protocol::Message> answer;  // to that; none if it was a round of applications
    std::map<HoseId, Consent> consents;          // given to that round, for its next request alone
  };

  StateManager& state_manager_;
  Provisioning& provisioning_;
  UsageTracker& usage_tracker_;
  HoseTimeout& timeout_;
  std::string secret_;
  PerHoseState<CeState> ce_states_;
};

// The dynamic sites whose receive hoses this one may ask to have raised.
std::vector<const Site*> peers_of(const Vpn& vpn, const Site& site);

}  // namespace hydrant
