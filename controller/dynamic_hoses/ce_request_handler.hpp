// The controller's side of the CE protocol (draft-peng-l3vpn-dynamic-hose-00), with which CEs
// resize their own hoses.
#pragma once

#include "controller/dynamic_hoses/ce_protocol/message.hpp"
#include "controller/dynamic_hoses/usage_tracker.hpp"
#include "controller/model/ce_datagram.hpp"

namespace hydrant {

// Handles the signed datagrams that CEs send. A CE raises its send hose in three steps: a query
// asks how much would fit, an application asks each receiving CE for its consent, and an increase
// makes the change. The handler checks signatures, rejects replayed requests, relays applications
// and consents between CEs, and resizes the hoses. It is thread-safe.
class CeRequestHandler {
 public:
  // The sites' keys are derived from `secret`, so all controllers of a database need the
  // same secret.
  CeRequestHandler(StateManager& state_manager, Provisioning& provisioning,
                   UsageTracker& usage_tracker, HoseTimeout& timeout, std::string secret)
      : state_manager_(state_manager),
        provisioning_(provisioning),
        usage_tracker_(usage_tracker),
        timeout_(timeout),
        secret_(std::move(secret)),
        ce_states_(state_manager) {}

  // Returns the key that the site's CE must sign with.
  [[nodiscard]] ce_protocol::Key key_of(const VpnRecord& record, const Site& site) const;

  // Handles one datagram, and returns once any change is stored. Returns the datagram to send,
  // which is a reply, or an application or a consent for another CE. Returns nothing if the
  // incoming datagram is dropped.
  std::optional<CeDatagram> handle(const CeDatagram& ce_datagram);

 private:
  class CeRequest;

  // What a receiving CE has allowed a sender to do to its receive hose.
  struct Consent {
    Bandwidth step;     // how much more the sender may send to the receiver
    Bandwidth ceiling;  // the highest rate to which the receive hose may be raised
  };

  // What the handler remembers about one site's CE.
  struct CeState {
    // The version of the site's key. When it changes, the other members are discarded.
    ce_protocol::KeyVersion key_version;
    std::string address;                // where its latest request came from
    std::optional<Instant> last_heard;  // when its latest request arrived
    std::uint64_t number = 0;           // the number of its latest request
    // The answer to the CE's latest request, which is sent again if the request is repeated. It is
    // unset after an application, because the receiving CEs answer applications.
    std::optional<ce_protocol::Message> answer;
    // Each receiver's consent to this CE's latest applications. Only this CE's next request may use
    // the consents.
    std::map<HoseId, Consent> consents;
  };

  StateManager& state_manager_;
  Provisioning& provisioning_;
  UsageTracker& usage_tracker_;
  HoseTimeout& timeout_;
  std::string secret_;
  PerHoseState<CeState> ce_states_;
};

// Returns the dynamic sites that `site` talks to, whose receive hoses it may ask to raise.
std::vector<const Site*> peers_of(const Vpn& vpn, const Site& site);

}  // namespace hydrant
