// The controller's side of Peng's draft: it checks what CEs sign, carries applications and consents
// between them, and makes their changes. Any number of threads may use it.
#pragma once

#include "controller/dynamic_hoses/ce_protocol/message.hpp"
#include "controller/dynamic_hoses/metering.hpp"
#include "controller/model/letter.hpp"

namespace hydrant {

class Broker {
 public:
  // The sites' keys follow from `secret`, which every controller of a database must share.
  Broker(Journal& journal, Provisioning& provisioning, Metering& metering, HoseTimeout& timeout,
         std::string secret)
      : journal_(journal),
        provisioning_(provisioning),
        metering_(metering),
        timeout_(timeout),
        secret_(std::move(secret)),
        customers_(journal) {}

  [[nodiscard]] demand::Key key_of(const VpnRecord& record, const Site& site) const;

  // Returns once any change is durable, with the letter to send, to this CE or to another.
  std::optional<demand::Letter> hear(const demand::Letter& letter);

 private:
  class Hearing;

  struct Consent {
    Bandwidth step;
    Bandwidth ceiling;
  };

  struct Customer {
    demand::KeyVersion key_version;  // of the key that signed what is remembered here
    std::string address;
    std::optional<Instant> heard;
    std::uint64_t number = 0;               // of its latest request
    std::optional<demand::Message> answer;  // to that; none if it was a round of applications
    std::map<HoseId, Consent> consents;     // given to that round, for its next request alone
  };

  Journal& journal_;
  Provisioning& provisioning_;
  Metering& metering_;
  HoseTimeout& timeout_;
  std::string secret_;
  HoseMemory<Customer> customers_;
};

// The dynamic sites whose receive hoses this one may ask to have raised.
std::vector<const Site*> peers_of(const Vpn& vpn, const Site& site);

}  // namespace hydrant
