#include "controller/dynamic_hoses/ce_request_handler.hpp"

#include <algorithm>

#include "controller/dynamic_hoses/partial_resize.hpp"
#include "controller/service/provisioning/hose_sizes.hpp"

namespace hydrant {
namespace {

// When a sender names no receivers, the controller picks the CEs that have sent a request within
// this time.
constexpr std::chrono::minutes presence_timeout{2};

// Returns whether `sender` may ask to raise the receive hose of `receiver`.
bool are_peers(const Site& sender, const Site& receiver) {
  return sender.hose != receiver.hose && receiver.dynamic &&
         (sender.role == SiteRole::hub || receiver.role == SiteRole::hub);
}

ce_protocol::HoseStatus hose_status_of(const VpnRecord& record, const Site& site,
                                       std::uint64_t number) {
  const auto rates = [](HoseSize size) { return Rates{size.send, size.receive}; };
  return {rates(admitted_size(record, site)), rates(carried_size(record, site)),
          rates(contracted_size(site)), rates(largest_size(site)), number};
}

ce_protocol::KeyVersion key_version_of(const VpnRecord& record, const Site& site) {
  return {record.last().order->site_revision(site.hose), record.hose_state(site.hose).key_revision};
}

}  // namespace

std::vector<const Site*> peers_of(const Vpn& vpn, const Site& site) {
  std::vector<const Site*> peers;
  for (const Site& other : vpn.sites) {
    if (are_peers(site, other)) peers.push_back(&other);
  }
  return peers;
}

// Handles one message whose signature has been verified. The states of all the VPN's CEs are locked
// for as long as the object exists.
class CeRequestHandler::CeRequest {
 public:
  using Entries = std::vector<ce_protocol::Entry>;
  using Kind = ce_protocol::Kind;
  using ResultCode = ce_protocol::ResultCode;

  CeRequest(CeRequestHandler& handler, RecordPtr record, const Site& site,
            const CeDatagram& ce_datagram, const ce_protocol::Message& message, std::uint64_t term)
      : handler_(handler),
        initial_record_(record),
        record_(std::move(record)),
        site_(site),
        ce_datagram_(ce_datagram),
        message_(message),
        term_(term),
        states_(handler.ce_states_.for_vpn(record_->id)),
        lock_(states_->mutex),
        ce_(state_of(site)) {}

  std::optional<CeDatagram> run() {
    if (message_.is_ack) return forward_consent();
    const bool is_application = message_.kind == Kind::application;
    if (message_.term != term_ || message_.number < ce_.number) return stale();
    if (message_.number == ce_.number) {
      // This is a retransmission, or one of several applications that share a number.
      if (ce_.answer) return reply(*ce_.answer);
      return is_application ? forward_application() : stale();
    }

    is_new_request_ = true;
    consents_ = std::move(ce_.consents);
    ce_ = {ce_.key_version, ce_datagram_.address, handler_.state_manager_.now(), message_.number};
    handler_.timeout_.refresh(record_->id, site_.hose);
    if (is_application) return forward_application();
    if (message_.measured) {
      handler_.usage_tracker_.record_sample(*record_, site_, *message_.measured);
    }
    ce_.answer = decide();
    return reply(*ce_.answer);
  }

 private:
  // Returns the state of a site's CE. It is reset when the key changes, so that the holder of the
  // old key cannot keep the site's address or use up its request numbers.
  CeState& state_of(const Site& site) {
    CeState& ce = states_->for_site(*initial_record_, site);
    const ce_protocol::KeyVersion key_version = key_version_of(*initial_record_, site);
    if (ce.key_version != key_version) ce = {key_version};
    return ce;
  }

  [[nodiscard]] ce_protocol::Message ack(ResultCode result_code, Entries entries = {}) const {
    if (message_.kind == Kind::application) entries = {{message_.destination, Bandwidth()}};
    return {.kind = message_.kind,
            .is_ack = true,
            .result_code = result_code,
            .number = message_.number,
            .destination = site_.hose,
            .source = message_.destination,
            .entries = std::move(entries)};
  }

  // Adds the site's hose status to the message, and signs it with the site's key.
  CeDatagram datagram_for(const Site& site, const std::string& address,
                          ce_protocol::Message message) {
    message.vpn = record_->id;
    message.term = term_;
    message.hose_status = hose_status_of(*record_, site, state_of(site).number);
    return {.pe = initial_record_->topology->node(site.pe).name,
            .vpn = record_->id,
            .hose = site.hose,
            .address = address,
            .is_proven = is_new_request_ && &site == &site_,
            .datagram = handler_.key_of(*initial_record_, site).sign(message)};
  }

  CeDatagram reply(const ce_protocol::Message& answer) {
    return datagram_for(site_, ce_datagram_.address, answer);
  }
  CeDatagram stale() { return reply(ack(ResultCode::stale)); }

  // Returns the site with this hose if it is a peer of the requesting site, and null otherwise.
  [[nodiscard]] const Site* peer(HoseId hose) const {
    const Site* other = site_with(initial_record_->vpn(), hose);
    return other != nullptr && are_peers(site_, *other) ? other : nullptr;
  }

  // Relays an application to its receiver, signed again because CEs do not have each other's keys.
  // If the receiver has no known CE, the sender is told that nothing is granted.
  CeDatagram forward_application() {
    const Site* receiver = peer(message_.destination);
    if (receiver == nullptr || !state_of(*receiver).last_heard) return reply(ack(ResultCode::done));
    return datagram_for(*receiver, state_of(*receiver).address, message_);
  }

  // Records a receiver's ACK of an application and relays it to the sender. The ACK is dropped
  // unless it answers the sender's latest request.
  std::optional<CeDatagram> forward_consent() {
    const Site* sender = site_with(initial_record_->vpn(), message_.destination);
    if (message_.kind != Kind::application || message_.term != term_ || sender == nullptr ||
        !are_peers(*sender, site_)) {
      return std::nullopt;
    }
    CeState& applicant = state_of(*sender);
    if (!applicant.last_heard || applicant.number != message_.number || applicant.answer) {
      return std::nullopt;
    }
    applicant.consents[site_.hose] = {ce_protocol::total_of(message_.entries), message_.ceiling};
    return datagram_for(*sender, applicant.address, message_);
  }

  // Carries out a query, an increase or a decrease, and returns its ACK.
  ce_protocol::Message decide() {
    Entries entries = message_.kind == Kind::query ? look_up_receivers() : message_.entries;
    if (!std::ranges::all_of(entries, [&](const auto& entry) { return authorise(entry); })) {
      return ack(ResultCode::forbidden);
    }
    if (entries.empty()) return ack(ResultCode::done);

    Entries granted;
    const VpnSelector selector{{"ce:" + site_.name}, record_->name(), record_->version()};
    const ChangeResult<RecordPtr> changed = handler_.provisioning_.change(
        selector, [&](Transaction& transaction, const VpnRecord& latest) {
          return resize(transaction, latest, entries).map([&](Entries steps) {
            granted = std::move(steps);
          });
        });
    if (!changed) return ack(ResultCode::failed);
    record_ = *changed;
    return ack(ResultCode::done, std::move(granted));
  }

  // Returns the entries of a query. If the query names no receivers (section 6.1 of the draft), the
  // increase that it asks for is shared among the peers whose CEs have been heard recently. If
  // there are no such peers, the increase applies only to the sender's own hose.
  Entries look_up_receivers() {
    const Entries& asked = message_.entries;
    if (asked.size() != 1 || asked.front().ce != ce_protocol::provider_address) return asked;
    std::vector<HoseId> receivers;
    for (const Site* other : peers_of(initial_record_->vpn(), site_)) {
      const bool is_present =
          state_of(*other).last_heard > handler_.state_manager_.now() - presence_timeout;
      if (is_present && receivers.size() < ce_protocol::most_entries) {
        receivers.push_back(other->hose);
      }
    }
    if (receivers.empty()) receivers.push_back(site_.hose);
    return ce_protocol::shares_of(asked.front().step, receivers);
  }

  // Returns whether the CE may ask for the change in this entry. Raising another site's hose uses
  // up that site's consent, so naming a receiver twice gains nothing.
  bool authorise(const ce_protocol::Entry& entry) {
    if (entry.ce == site_.hose) return true;
    if (peer(entry.ce) == nullptr) return false;
    if (message_.kind != Kind::increase) return message_.kind == Kind::query;
    const auto consent = consents_.find(entry.ce);
    if (consent == consents_.end()) return false;
    consent->second.step -= entry.step;
    return consent->second.step >= Bandwidth();
  }

  // Resizes the hoses as far as the site's range and the free capacity allow, and returns the steps
  // that were granted. A query works on a copy of the transaction, and so changes nothing.
  ChangeResult<Entries> resize(Transaction& transaction, const VpnRecord& record,
                               Entries entries) const {
    const HoseSize size = admitted_size(record, site_);
    Bandwidth room = largest_size(site_).send - size.send;
    if (message_.kind == Kind::decrease_send) room = size.send - site_.send;
    if (message_.kind == Kind::decrease_receive) room = size.receive - site_.receive;
    for (ce_protocol::Entry& entry : entries) {
      entry.step = std::min(entry.step, room);
      room -= entry.step;
    }

    const auto steps_at = [&](double share) {
      Entries steps = entries;
      for (ce_protocol::Entry& entry : steps) entry.step = share_of(entry.step, share);
      return steps;
    };
    const auto sizes_at = [&](double share) { return sizes_after(record, steps_at(share)); };
    if (message_.kind == Kind::query) {
      Transaction trial(transaction);
      return resize_as_far_as_fits(trial, record.id, sizes_at).map(steps_at);
    }
    return resize_as_far_as_fits(transaction, record.id, sizes_at).map(steps_at);
  }

  // Returns the sizes that the site's hose and its receivers' hoses would have after these steps.
  [[nodiscard]] HoseSizes sizes_after(const VpnRecord& record, const Entries& steps) const {
    HoseSizes sizes{{site_.hose, admitted_size(record, site_)}};
    HoseSize& own = sizes[site_.hose];
    for (const ce_protocol::Entry& entry : steps) {
      if (message_.kind == Kind::decrease_receive) {
        own.receive -= entry.step;
      } else if (message_.kind == Kind::decrease_send) {
        own.send -= entry.step;
      } else {
        own.send += entry.step;
      }
      const Site* receiver = peer(entry.ce);
      if (receiver == nullptr) continue;
      sizes.emplace(entry.ce, admitted_size(record, *receiver));
      Bandwidth& receive = sizes.at(entry.ce).receive;
      const Bandwidth ceiling = message_.kind == Kind::query ? largest_size(*receiver).receive
                                                             : consents_.at(entry.ce).ceiling;
      receive = std::max(receive, std::min(receive + entry.step, ceiling));
    }
    return sizes;
  }

  CeRequestHandler& handler_;
  const RecordPtr initial_record_;  // keeps `site_` and the other sites alive
  RecordPtr record_;                // the latest record, with any change that this request made
  const Site& site_;
  const CeDatagram& ce_datagram_;
  const ce_protocol::Message& message_;
  const std::uint64_t term_;
  const std::shared_ptr<PerHoseState<CeState>::HoseStates> states_;
  const std::lock_guard<std::mutex> lock_;
  CeState& ce_;                         // the CE that sent the message
  std::map<HoseId, Consent> consents_;  // the consents that this request may still use
  bool is_new_request_ = false;
};

ce_protocol::Key CeRequestHandler::key_of(const VpnRecord& record, const Site& site) const {
  return ce_protocol::Key::of_site(secret_, record.id, site.hose, site.name,
                                   key_version_of(record, site));
}

std::optional<CeDatagram> CeRequestHandler::handle(const CeDatagram& ce_datagram) {
  const std::optional<ce_protocol::Message> message = ce_protocol::decode(ce_datagram.datagram);
  const std::optional<Term> term = state_manager_.term();
  if (!message || message->hose_status || !term) return std::nullopt;
  const RecordPtr record = state_manager_.read(
      [&](const CommittedState& committed) { return committed.inventory.find(message->vpn); });
  const Site* site = record ? site_with(record->vpn(), message->source) : nullptr;
  if (site == nullptr || record->topology->node(site->pe).name != ce_datagram.pe) {
    return std::nullopt;
  }

  if (!key_of(*record, *site).verify(ce_datagram.datagram)) {
    // The sender evidently lacks the site's key, and could not verify a signature made with it. The
    // refusal is therefore signed with an all-zero key.
    CeDatagram refusal = ce_datagram;
    refusal.is_proven = false;
    refusal.datagram = ce_protocol::Key().sign({.is_ack = true,
                                                .result_code = ce_protocol::ResultCode::wrong_key,
                                                .number = message->number,
                                                .hose_status = ce_protocol::HoseStatus()});
    return refusal;
  }
  const std::uint64_t term_number = term->database + term->epoch;
  return CeRequest(*this, record, *site, ce_datagram, *message, term_number).run();
}

}  // namespace hydrant
