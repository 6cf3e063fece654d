#include "controller/dynamic_hoses/broker.hpp"

#include <algorithm>

#include "controller/service/provisioning/sizing.hpp"

namespace hydrant {
namespace {

// A CE that has been silent for longer is not offered to senders that name no receivers.
constexpr std::chrono::minutes presence{2};

bool are_peers(const Site& a, const Site& b) {
  return a.hose != b.hose && b.dynamic && (a.role == SiteRole::hub || b.role == SiteRole::hub);
}

demand::Standing standing_in(const VpnRecord& record, const Site& site, std::uint64_t number) {
  const auto rates = [](HoseSize size) { return Rates{size.send, size.receive}; };
  return {rates(admitted_size(record, site)), rates(carried_size(record, site)),
          rates(contracted_size(site)), rates(largest_size(site)), number};
}

demand::KeyVersion key_version_of(const VpnRecord& record, const Site& site) {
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

// One message whose signature is good, with its VPN's customers locked.
class Broker::Hearing {
 public:
  using Entries = std::vector<demand::Entry>;
  using Kind = demand::Kind;
  using Verdict = demand::Verdict;

  Hearing(Broker& broker, RecordPtr record, const Site& site, const demand::Letter& letter,
          const demand::Message& message, std::uint64_t term)
      : broker_(broker),
        first_record_(record),
        record_(std::move(record)),
        site_(site),
        letter_(letter),
        message_(message),
        term_(term),
        page_(broker.customers_.page(record_->id)),
        lock_(page_->mutex),
        customer_(customer_at(site)) {}

  std::optional<demand::Letter> run() {
    if (message_.is_ack) return pass_consent();
    const bool is_application = message_.kind == Kind::application;
    if (message_.term != term_ || message_.number < customer_.number) return stale();
    if (message_.number == customer_.number) {
      if (customer_.answer) return reply(*customer_.answer);
      return is_application ? pass_application() : stale();
    }

    is_fresh_ = true;
    consents_ = std::move(customer_.consents);
    customer_ = {customer_.key_version, letter_.address, broker_.journal_.now(), message_.number};
    broker_.timeout_.refresh(record_->id, site_.hose);
    if (is_application) return pass_application();
    if (message_.measured) broker_.metering_.note(*record_, site_, *message_.measured);
    return reply(customer_.answer.emplace(decide()));
  }

 private:
  // Whoever held a key that was replaced must not keep the site's address or its request numbers.
  Customer& customer_at(const Site& site) {
    Customer& customer = page_->of(*first_record_, site);
    const demand::KeyVersion key_version = key_version_of(*first_record_, site);
    if (customer.key_version != key_version) customer = {key_version};
    return customer;
  }

  [[nodiscard]] demand::Message ack(Verdict verdict, Entries entries = {}) const {
    if (message_.kind == Kind::application) entries = {{message_.destination, Bandwidth()}};
    return {.kind = message_.kind,
            .is_ack = true,
            .verdict = verdict,
            .number = message_.number,
            .destination = site_.hose,
            .source = message_.destination,
            .entries = std::move(entries)};
  }

  demand::Letter write_to(const Site& site, const std::string& address, demand::Message message) {
    message.vpn = record_->id;
    message.term = term_;
    message.standing = standing_in(*record_, site, customer_at(site).number);
    return {.pe = first_record_->topology->node(site.pe).name,
            .vpn = record_->id,
            .hose = site.hose,
            .address = address,
            .is_proven = is_fresh_ && &site == &site_,
            .datagram = broker_.key_of(*first_record_, site).seal(message)};
  }

  demand::Letter reply(const demand::Message& answer) {
    return write_to(site_, letter_.address, answer);
  }
  demand::Letter stale() { return reply(ack(Verdict::stale)); }

  [[nodiscard]] const Site* peer(HoseId hose) const {
    const Site* other = site_with(first_record_->vpn(), hose);
    return other != nullptr && are_peers(site_, *other) ? other : nullptr;
  }

  // CEs do not have each other's keys, so what one signed is signed again for the other.
  demand::Letter pass_application() {
    const Site* receiver = peer(message_.destination);
    if (receiver == nullptr || !customer_at(*receiver).heard) return reply(ack(Verdict::done));
    return write_to(*receiver, customer_at(*receiver).address, message_);
  }

  std::optional<demand::Letter> pass_consent() {
    const Site* sender = site_with(first_record_->vpn(), message_.destination);
    if (message_.kind != Kind::application || message_.term != term_ || sender == nullptr ||
        !are_peers(*sender, site_)) {
      return std::nullopt;
    }
    Customer& applicant = customer_at(*sender);
    if (!applicant.heard || applicant.number != message_.number || applicant.answer) {
      return std::nullopt;
    }
    applicant.consents[site_.hose] = {demand::total_of(message_.entries), message_.ceiling};
    return write_to(*sender, applicant.address, message_);
  }

  demand::Message decide() {
    Entries entries = message_.kind == Kind::query ? look_up_receivers() : message_.entries;
    if (!std::ranges::all_of(entries, [&](const auto& entry) { return may_move(entry); })) {
      return ack(Verdict::forbidden);
    }
    if (entries.empty()) return ack(Verdict::done);

    Entries granted;
    const Subject subject{{"ce:" + site_.name}, record_->name(), record_->version()};
    const Answer<RecordPtr> changed =
        broker_.provisioning_.change(subject, [&](Draft& draft, const VpnRecord& latest) {
          return move(draft, latest, entries).map([&](Entries got) { granted = std::move(got); });
        });
    if (!changed) return ack(Verdict::failed);
    record_ = *changed;
    return ack(Verdict::done, std::move(granted));
  }

  // Section 6.1. Where no other CE is running, only the sender's own hose can rise.
  Entries look_up_receivers() {
    const Entries& asked = message_.entries;
    if (asked.size() != 1 || asked.front().ce != demand::provider) return asked;
    std::vector<HoseId> receivers;
    for (const Site* other : peers_of(first_record_->vpn(), site_)) {
      const bool is_present = customer_at(*other).heard > broker_.journal_.now() - presence;
      if (is_present && receivers.size() < demand::most_entries) receivers.push_back(other->hose);
    }
    if (receivers.empty()) receivers.push_back(site_.hose);
    return demand::shares_of(asked.front().step, receivers);
  }

  // It uses the consent up, so that naming a CE twice gains nothing.
  bool may_move(const demand::Entry& entry) {
    if (entry.ce == site_.hose) return true;
    if (peer(entry.ce) == nullptr) return false;
    if (message_.kind != Kind::increase) return message_.kind == Kind::query;
    const auto consent = consents_.find(entry.ce);
    return consent != consents_.end() && (consent->second.step -= entry.step) >= Bandwidth();
  }

  // Returns the steps that it really took. A query only tries them.
  Answer<Entries> move(Draft& draft, const VpnRecord& record, Entries entries) const {
    const HoseSize size = admitted_size(record, site_);
    Bandwidth room = largest_size(site_).send - size.send;
    if (message_.kind == Kind::decrease_send) room = size.send - site_.send;
    if (message_.kind == Kind::decrease_receive) room = size.receive - site_.receive;
    for (demand::Entry& entry : entries) room -= entry.step = std::min(entry.step, room);

    const auto steps_at = [&](double share) {
      Entries steps = entries;
      for (demand::Entry& entry : steps) entry.step = share_of(entry.step, share);
      return steps;
    };
    std::optional<Draft> trial;
    return resize_as_far_as_fits(message_.kind == Kind::query ? trial.emplace(draft) : draft,
                                 record.id,
                                 [&](double share) { return sizes_after(record, steps_at(share)); })
        .map(steps_at);
  }

  [[nodiscard]] HoseSizes sizes_after(const VpnRecord& record, const Entries& steps) const {
    HoseSizes sizes{{site_.hose, admitted_size(record, site_)}};
    HoseSize& own = sizes[site_.hose];
    for (const demand::Entry& entry : steps) {
      if (message_.kind == Kind::decrease_receive) {
        own.receive -= entry.step;
      } else {
        own.send += message_.kind == Kind::decrease_send ? Bandwidth() - entry.step : entry.step;
      }
      const Site* receiver = peer(entry.ce);
      if (receiver == nullptr) continue;
      Bandwidth& receive =
          sizes.emplace(entry.ce, admitted_size(record, *receiver)).first->second.receive;
      const Bandwidth ceiling = message_.kind == Kind::query ? largest_size(*receiver).receive
                                                             : consents_.at(entry.ce).ceiling;
      receive = std::max(receive, std::min(receive + entry.step, ceiling));
    }
    return sizes;
  }

  Broker& broker_;
  const RecordPtr first_record_;  // owns the sites
  RecordPtr record_;
  const Site& site_;
  const demand::Letter& letter_;
  const demand::Message& message_;
  const std::uint64_t term_;
  const std::shared_ptr<HoseMemory<Customer>::Page> page_;
  const std::lock_guard<std::mutex> lock_;
  Customer& customer_;
  std::map<HoseId, Consent> consents_;
  bool is_fresh_ = false;
};

demand::Key Broker::key_of(const VpnRecord& record, const Site& site) const {
  return demand::Key::of_site(secret_, record.id, site.hose, site.name,
                              key_version_of(record, site));
}

std::optional<demand::Letter> Broker::hear(const demand::Letter& letter) {
  const std::optional<demand::Message> message = demand::decode(letter.datagram);
  const std::optional<Term> term = journal_.term();
  if (!message || message->standing || !term) return std::nullopt;
  const RecordPtr record =
      journal_.read([&](const Durable& durable) { return durable.inventory.find(message->vpn); });
  const Site* site = record ? site_with(record->vpn(), message->source) : nullptr;
  if (site == nullptr || record->topology->node(site->pe).name != letter.pe) return std::nullopt;

  if (!key_of(*record, *site).has_sealed(letter.datagram)) {
    demand::Letter refusal = letter;
    refusal.is_proven = false;
    refusal.datagram = demand::Key().seal({.is_ack = true,
                                           .verdict = demand::Verdict::wrong_key,
                                           .number = message->number,
                                           .standing = demand::Standing()});
    return refusal;
  }
  return Hearing(*this, record, *site, letter, *message, term->database + term->epoch).run();
}

}  // namespace hydrant
