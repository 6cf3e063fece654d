// Hands each message to the VPN that it is about.
#include "southbound/rsvp/driver/rsvp_engine.hpp"

#include "southbound/rsvp/driver/vpn_scheduler.hpp"
#include "southbound/rsvp/extensions/ce_datagrams.hpp"

namespace hydrant::rsvp_driver {
namespace {

using rsvp::HoseNotify;
using session::Event;
using session::Time;

constexpr std::chrono::seconds listing_interval{10};

}  // namespace

class Agent::Core {
 public:
  explicit Core(Settings settings) : context(std::move(settings)) {}

  void handle(const std::vector<Event>& events, Time now) {
    now_ = now;
    Routers& routers = context.routers;
    for (const Event& event : events) {
      const IpAddress router = routers.speaker().neighbour(event.from).address;
      // An ordinary router may answer from any of its addresses, but only about LSPs.
      const bool is_about_lsp =
          event.message && !std::holds_alternative<HoseNotify>(*event.message);
      if (!is_about_lsp && !routers.addresses().node_with(router)) continue;
      if (event.kind == Event::Kind::down) routers.on_hellos(router, false);
      if (event.kind == Event::Kind::up) {
        routers.on_hellos(router, true);
        caseload.on_first_hello(router);
      }
      if (event.kind == Event::Kind::restarted) {
        routers.on_hellos(router, true);
        routers.greet(router);
        caseload.on_restart(router);
        audit.on_restart(router);
      }
      if (!event.message) continue;
      std::visit([&](const auto& message) { this->on(message, router); }, *event.message);
    }
  }

  void advance(Time now) {
    context.routers.advance(now);
    const std::vector<IpAddress> changes = context.routers.take_silence_changes();
    for (const IpAddress& router : changes) audit.on_silence_changed(router);
    if (!changes.empty()) caseload.on_silence_changed();
    caseload.advance(now);
    context.net_info.advance(now);
    if (!is_attached) return;
    if (is_hose_profile()) {
      audit.advance(now, caseload.has_queue());
    } else {
      list_plain_leftovers(now);
    }
  }

  [[nodiscard]] bool is_hose_profile() const { return context.settings.profile == Profile::hose; }

  DriverContext context;
  VpnScheduler caseload{context};
  Audit audit{context.routers};
  std::vector<AuditResult> audits;
  std::vector<ReceivedHoseRequest> requests;
  std::vector<CeDatagram> ce_datagrams;
  FencingToken newer_token;  // that the controller has been told of
  Time next_listing;
  bool is_attached = false;

 private:
  // Plain routers cannot be audited. The only orphans that show are those that the agent itself
  // keeps up, and that the controller has not mentioned since it attached.
  void list_plain_leftovers(Time now) {
    if (now < next_listing) return;
    next_listing = now + listing_interval;
    for (auto& [pe, vpns] : caseload.without_intent()) {
      audits.push_back({*context.routers.addresses().node_with(pe), std::move(vpns), false});
    }
  }

  // Plain routers repeat their messages, and that must not put off a VPN's deadline.
  Case* owner_of(const LspName& name) {
    const auto owner = context.owners.find(name);
    if (owner == context.owners.end()) return nullptr;
    return is_hose_profile() ? caseload.touch(owner->second) : caseload.revisit(owner->second);
  }

  // Calls `visit(vpn, name, flow)` for each flow that is about one of the agent's LSPs.
  void each_flow(const auto& message, auto visit) {
    for (const rsvp::Flow& flow : message.flows) {
      if (!flow.filter) continue;
      const LspName name{message.session, *flow.filter};
      if (Case* vpn = owner_of(name)) visit(*vpn, name, flow);
    }
  }

  void on(const rsvp::Resv& resv, const IpAddress&) {
    const rsvp::Traffic& shared = *resv.flows.front().flowspec;
    each_flow(resv, [&](Case& vpn, const LspName& name, const rsvp::Flow& flow) {
      const bool has_come_up =
          vpn.change.on_resv(name, resv.piece, flow, flow.flowspec.value_or(shared));
      if (has_come_up) caseload.touch(context.owners.at(name));
    });
  }

  void on(const rsvp::ResvTear& tear, const IpAddress&) {
    each_flow(tear, [&](Case& vpn, const LspName& name, const rsvp::Flow&) {
      caseload.fail(vpn, vpn.change.on_resv_tear(name, tear.piece));
    });
  }

  // Wang, figure 5.
  void on(const rsvp::ResvErr& error, const IpAddress&) {
    each_flow(error, [&](Case& vpn, const LspName& name, const rsvp::Flow& flow) {
      const auto generation = flow.state ? std::optional(flow.state->generation) : std::nullopt;
      caseload.fail(vpn, vpn.change.on_error(name, error.error, generation));
    });
  }

  void on(const rsvp::PathErr& error, const IpAddress&) {
    if (error.senders.empty()) return;
    const LspName name = extensions::name_of(error);
    Case* vpn = owner_of(name);
    if (vpn == nullptr) return;
    if (extensions::confirms_teardown(error)) return vpn->change.on_torn_down(name);
    caseload.fail(*vpn, vpn->change.on_error(name, error.error, error.generation));
  }

  void on(const rsvp::RecoveryPath& recovery, const IpAddress& pe) {
    const rsvp::Path& path = recovery.path;
    const LspName name = extensions::name_of(path);
    const auto ends = extensions::ends_of(name, path.ends);
    if (!ends || !path.generation) return;
    audit.on_answer(pe, ends->vpn, digest_of(name, *path.generation), now_);
    Case* vpn = caseload.find(ends->vpn);
    if (vpn != nullptr && vpn->change.on_recovered(pe, path)) caseload.touch(ends->vpn);
  }

  void on_survey_end(const IpAddress& pe, const extensions::StateSync& state_sync) {
    if (state_sync.vpn) return caseload.on_survey_end(pe, *state_sync.vpn, state_sync.serial);
    const std::optional<PeInventory> inventory = audit.on_end(pe, state_sync.serial);
    if (!inventory || !is_attached) return;
    const NodeId node = *context.routers.addresses().node_with(pe);
    audits.push_back({node, caseload.compare_with(*inventory)});
  }

  void on(const rsvp::Notify& notify, const IpAddress&) {
    auto outage = extensions::dead_links_in(notify);
    if (!outage) return;
    context.routers.on_outage(std::move(*outage));
    context.net_info.on_lanes_changed();
  }

  void on(const HoseNotify& notify, const IpAddress& pe) {
    if (auto ce_datagram = extensions::ce_datagram_in(notify)) {
      const AddressMap& addresses = context.routers.addresses();
      ce_datagram->pe = addresses.topology().node(*addresses.node_with(pe)).name;
      return ce_datagrams.push_back(std::move(*ce_datagram));
    }
    if (const auto state_sync = extensions::state_sync_ended_by(notify)) {
      return on_survey_end(pe, *state_sync);
    }
    const auto dispatch = [&](const auto& body) {
      notify.generation ? on_answer(body, notify, pe) : on_request(body, notify, pe);
    };
    std::visit(dispatch, notify.body);
  }

  void on(const auto& /*not for an agent*/, const IpAddress&) {}

  static HoseTerms terms_in(const auto& body, const HoseNotify& notify) {
    return {body.sizes, notify.role.value_or(SiteRole::hub)};
  }
  void on_hose(const auto& body, const HoseNotify& notify, const IpAddress& pe) {
    Case* vpn = caseload.find(body.vpn);
    if (vpn == nullptr) return;
    if (vpn->change.on_hose({pe, body.hose}, terms_in(body, notify), *notify.generation)) {
      caseload.touch(body.vpn);
    }
  }
  void on_answer(const rsvp::VpnAck& ack, const HoseNotify& notify, const IpAddress& pe) {
    audit.on_answer(pe, ack.vpn, digest_of(ack.hose, terms_in(ack, notify)), now_);
    on_hose(ack, notify, pe);
  }
  void on_answer(const rsvp::HoseResizing& resized, const HoseNotify& notify, const IpAddress& pe) {
    on_hose(resized, notify, pe);
  }
  void on_answer(const rsvp::VpnNack& nack, const HoseNotify& notify, const IpAddress& pe) {
    Case* vpn = caseload.touch(nack.vpn);
    if (vpn == nullptr) return;
    std::optional<Fault> fault = vpn->change.on_nack(pe, nack, *notify.generation);
    // The PE has a later generation than the agent knew of.
    const bool is_behind = fault && nack.reason == rsvp::VpnNack::Reason::hose_collision;
    if (is_behind && !vpn->repairs_from) return caseload.repair(nack.vpn, pe);
    caseload.fail(*vpn, std::move(fault));
  }
  void on_answer(const rsvp::ReroutingAck& ack, const HoseNotify& notify, const IpAddress& pe) {
    if (Case* vpn = caseload.touch(ack.vpn)) vpn->change.on_rerouted(pe, *notify.generation);
  }
  void on_answer(const auto& /*not for an agent*/, const HoseNotify&, const IpAddress&) {}

  template <typename Body>
  void on_request(const Body& body, const HoseNotify& notify, const IpAddress& pe) {
    ReceivedHoseRequest request{.vpn = body.vpn,
                                .pe = *context.routers.addresses().node_with(pe),
                                .policy = notify.passed_on};
    if constexpr (std::is_same_v<Body, rsvp::VpnNack>) {
      request.kind = ReceivedHoseRequest::Kind::quit;
      request.hose = body.hose;
    } else if constexpr (std::is_same_v<Body, rsvp::VpnRequest> ||
                         std::is_same_v<Body, rsvp::HoseResizing>) {
      if (std::is_same_v<Body, rsvp::VpnRequest>) request.kind = ReceivedHoseRequest::Kind::join;
      request.hose = body.hose;
      request.sizes = body.sizes;
    } else {
      return;
    }
    if (Case* vpn = caseload.find(body.vpn)) {
      vpn->askers.insert(pe);
      vpn->asked_at = vpn->change.generation();
    }
    requests.push_back(std::move(request));
  }

  Time now_;
};

Agent::Agent(Settings settings) : core_(std::make_unique<Core>(std::move(settings))) {}
Agent::Agent(Agent&&) noexcept = default;
Agent& Agent::operator=(Agent&&) noexcept = default;
Agent::~Agent() = default;

void Agent::set_topology(std::shared_ptr<const Topology> topology) {
  const bool is_new_stream = !std::exchange(core_->is_attached, true);
  core_->context.routers.set_topology(std::move(topology), is_new_stream);
  core_->caseload.forget_intents();
  if (is_new_stream && core_->is_hose_profile()) core_->audit.restart();
  if (is_new_stream) core_->next_listing = {};
  core_->audits.clear();
  core_->requests.clear();
  core_->newer_token = {};
}

void Agent::submit(Intent intent) {
  core_->caseload.submit(std::move(intent));
}

void Agent::hand_over(VpnId vpn) {
  core_->caseload.hand_over(vpn);
}

void Agent::set_fencing_token(FencingToken token) {
  core_->context.token = token;
  if (core_->is_hose_profile()) core_->context.routers.speaker().set_fencing_token(token);
}

void Agent::detach() {
  core_->is_attached = false;
  if (core_->is_hose_profile()) core_->caseload.hand_over_all();
  core_->caseload.forget_intents();
}

void Agent::refuse(const ReceivedHoseRequest& request) {
  Routers& routers = core_->context.routers;
  const IpAddress& pe = routers.addresses().topology().node(request.pe).router_id;
  const Case* vpn = core_->caseload.find(request.vpn);
  routers.send(
      pe, HoseNotify{rsvp::VpnNack{request.vpn, request.hose, pe, rsvp::VpnNack::Reason::policy},
                     extensions::vpn_session(request.vpn),
                     vpn == nullptr ? Generation(1) : vpn->change.generation()});
}

void Agent::deliver(const CeDatagram& ce_datagram) {
  Routers& routers = core_->context.routers;
  const Topology& topology = routers.addresses().topology();
  const std::optional<NodeId> pe = topology.find_node(ce_datagram.pe);
  if (!pe || routers.is_silent(topology.node(*pe).router_id)) return;
  routers.send(topology.node(*pe).router_id, extensions::notify_of(ce_datagram));
}

void Agent::set_keys(std::shared_ptr<const session::Keys> keys) {
  core_->context.routers.speaker().set_keys(std::move(keys));
}

void Agent::receive(const rsvp::Packet& packet, Time now) {
  core_->handle(core_->context.routers.speaker().receive(packet, now), now);
}

std::vector<rsvp::Packet> Agent::flush(Time now) {
  session::Speaker& speaker = core_->context.routers.speaker();
  core_->handle(speaker.advance(now), now);
  core_->advance(now);
  return speaker.flush(now);
}

Time Agent::next_wake() const {
  return std::min({core_->context.routers.speaker().next_wake(), core_->caseload.next_wake(),
                   core_->context.routers.next_wake(), core_->context.net_info.next_wake()});
}

News Agent::take_news() {
  Routers& routers = core_->context.routers;
  News news;
  news.reports = core_->caseload.take_reports();
  news.lanes = routers.take_lane_changes();
  news.reach = routers.take_reach();
  news.audits = std::exchange(core_->audits, {});
  news.requests = std::exchange(core_->requests, {});
  news.ce_datagrams = std::exchange(core_->ce_datagrams, {});
  const FencingToken newest = routers.speaker().newest_fencing_token();
  if (is_newer(newest, core_->context.token) && newest != core_->newer_token) {
    core_->newer_token = newest;
    news.newer_token = newest;
  }
  return news;
}

const session::Counters& Agent::counters() const {
  return core_->context.routers.speaker().counters();
}

bool Agent::is_quiet() const {
  const bool is_auditing = core_->is_attached && !core_->audit.is_idle();
  return !core_->caseload.has_open_cases() && !core_->context.routers.has_backlog() && !is_auditing;
}

}  // namespace hydrant::rsvp_driver
