// Joins the parts of the engine, and dispatches each message to the VPN that it is about.
#include "southbound/rsvp/driver/rsvp_engine.hpp"

#include "southbound/rsvp/driver/vpn_scheduler.hpp"
#include "southbound/rsvp/extensions/ce_datagrams.hpp"
#include "southbound/rsvp/extensions/dead_links.hpp"
#include "southbound/rsvp/extensions/state_sync.hpp"
#include "southbound/rsvp/extensions/teardown_confirmation.hpp"

namespace hydrant::rsvp_driver {
namespace {

using rsvp::HoseNotify;
using session::Event;
using session::Time;

// How often the agent reports its orphans under the standard profile.
constexpr std::chrono::seconds listing_interval{10};

}  // namespace

// Holds the engine's state, and has a handler for each kind of message.
class RsvpEngine::Core {
 public:
  explicit Core(Settings settings) : context(std::move(settings)) {}

  // Dispatches the speaker's events, which are received messages and changes in a router's Hellos.
  void handle(const std::vector<Event>& events, Time now) {
    now_ = now;
    NeighbourTable& neighbours = context.neighbours;
    for (const Event& event : events) {
      const IpAddress router = neighbours.speaker().neighbour(event.from).address;
      // A plain router may answer about an LSP from an address that the topology does not have.
      // Anything else from an unknown address is ignored.
      const bool is_about_lsp =
          event.message && !std::holds_alternative<HoseNotify>(*event.message);
      if (!is_about_lsp && !neighbours.addresses().node_with(router)) continue;
      if (event.kind == Event::Kind::down) neighbours.on_hellos(router, false);
      if (event.kind == Event::Kind::up) {
        neighbours.on_hellos(router, true);
        scheduler.on_first_hello(router);
      }
      if (event.kind == Event::Kind::restarted) {
        neighbours.on_hellos(router, true);
        neighbours.request_dead_links(router);
        scheduler.on_restart(router);
        audit.on_restart(router);
      }
      if (!event.message) continue;
      std::visit([&](const auto& message) { this->on(message, router); }, *event.message);
    }
  }

  void advance(Time now) {
    context.neighbours.advance(now);
    const std::vector<IpAddress> changes = context.neighbours.take_silence_changes();
    for (const IpAddress& router : changes) audit.on_silence_changed(router);
    if (!changes.empty()) scheduler.on_silence_changed();
    scheduler.advance(now);
    context.net_info.advance(now);
    if (!is_attached) return;
    if (is_hose_profile()) {
      audit.advance(now, scheduler.has_queue());
    } else {
      list_plain_orphans(now);
    }
  }

  [[nodiscard]] bool is_hose_profile() const { return context.settings.profile == Profile::hose; }

  DriverContext context;
  VpnScheduler scheduler{context};
  Audit audit{context.neighbours};
  std::vector<AuditResult> audits;
  std::vector<HoseRequest> hose_requests;
  std::vector<CeDatagram> ce_datagrams;
  // The last token reported to the controller as being newer than this agent's own.
  FencingToken newer_token;
  Time next_listing;
  bool is_attached = false;

 private:
  // Plain routers cannot be audited. The only orphans that can be found are the VPNs that this
  // agent still refreshes, and that the controller has not mentioned since the agent attached.
  void list_plain_orphans(Time now) {
    if (now < next_listing) return;
    next_listing = now + listing_interval;
    for (auto& [pe, vpns] : scheduler.vpns_without_intent_by_pe()) {
      audits.push_back({*context.neighbours.addresses().node_with(pe), std::move(vpns), false});
    }
  }

  // Returns the VPN that owns an LSP, or null, and marks it for the scheduler's next `advance`.
  // Under the hose profile this also restarts the VPN's timeout. Under the standard profile the
  // timeout runs on, because a plain router's message may be just a refresh.
  ScheduledVpn* owner_of(const LspName& name) {
    const auto owner = context.owners.find(name);
    if (owner == context.owners.end()) return nullptr;
    if (is_hose_profile()) return scheduler.on_progress(owner->second);
    return scheduler.mark_dirty(owner->second);
  }

  // Calls `visit(vpn, name, flow)` for each flow that is about one of the agent's LSPs.
  void each_flow(const auto& message, auto visit) {
    for (const rsvp::Flow& flow : message.flows) {
      if (!flow.filter) continue;
      const LspName name{message.session, *flow.filter};
      if (ScheduledVpn* vpn = owner_of(name)) visit(*vpn, name, flow);
    }
  }

  void on(const rsvp::Resv& resv, const IpAddress&) {
    const rsvp::Traffic& shared = *resv.flows.front().flowspec;
    each_flow(resv, [&](ScheduledVpn& vpn, const LspName& name, const rsvp::Flow& flow) {
      const bool has_come_up =
          vpn.signaller.on_resv(name, resv.piece, flow, flow.flowspec.value_or(shared));
      if (has_come_up) scheduler.on_progress(context.owners.at(name));
    });
  }

  void on(const rsvp::ResvTear& tear, const IpAddress&) {
    each_flow(tear, [&](ScheduledVpn& vpn, const LspName& name, const rsvp::Flow&) {
      scheduler.record_fault(vpn, vpn.signaller.on_resv_tear(name, tear.piece));
    });
  }

  // A ResvErr tells the agent that a router lacks the resources (Wang, figure 5).
  void on(const rsvp::ResvErr& error, const IpAddress&) {
    each_flow(error, [&](ScheduledVpn& vpn, const LspName& name, const rsvp::Flow& flow) {
      const auto generation = flow.state ? std::optional(flow.state->generation) : std::nullopt;
      scheduler.record_fault(vpn, vpn.signaller.on_error(name, error.error, generation));
    });
  }

  void on(const rsvp::PathErr& error, const IpAddress&) {
    if (error.senders.empty()) return;
    const LspName name = extensions::name_of(error);
    ScheduledVpn* vpn = owner_of(name);
    if (vpn == nullptr) return;
    if (extensions::confirms_teardown(error)) {
      vpn->signaller.on_torn_down(name);
      return;
    }
    scheduler.record_fault(*vpn, vpn->signaller.on_error(name, error.error, error.generation));
  }

  void on(const rsvp::RecoveryPath& recovery, const IpAddress& pe) {
    const rsvp::Path& path = recovery.path;
    const LspName name = extensions::name_of(path);
    const auto ends = extensions::ends_of(name, path.ends);
    if (!ends || !path.generation) return;
    audit.on_answer(pe, ends->vpn, digest_of(name, *path.generation), now_);
    ScheduledVpn* vpn = scheduler.find(ends->vpn);
    if (vpn != nullptr && vpn->signaller.on_recovered(pe, path)) scheduler.on_progress(ends->vpn);
  }

  // The end of a state sync for one VPN goes to that VPN's signaller. The end of a state sync for
  // all VPNs goes to the audit.
  void on_sync_end(const IpAddress& pe, const extensions::StateSync& state_sync) {
    if (state_sync.vpn) {
      scheduler.on_sync_end(pe, *state_sync.vpn, state_sync.serial);
      return;
    }
    const std::optional<PeInventory> inventory = audit.on_end(pe, state_sync.serial);
    if (!inventory || !is_attached) return;
    const NodeId node = *context.neighbours.addresses().node_with(pe);
    audits.push_back({node, scheduler.compare_with(*inventory)});
  }

  void on(const rsvp::Notify& notify, const IpAddress&) {
    auto dead_links = extensions::dead_links_in(notify);
    if (!dead_links) return;
    context.neighbours.on_dead_links(std::move(*dead_links));
    context.net_info.on_lanes_changed();
  }

  void on(const HoseNotify& notify, const IpAddress& pe) {
    if (auto ce_datagram = extensions::ce_datagram_in(notify)) {
      const AddressMap& addresses = context.neighbours.addresses();
      ce_datagram->pe = addresses.topology().node(*addresses.node_with(pe)).name;
      ce_datagrams.push_back(std::move(*ce_datagram));
      return;
    }
    if (const auto state_sync = extensions::state_sync_ended_by(notify)) {
      on_sync_end(pe, *state_sync);
      return;
    }
    // A Hose-Notify with a generation answers an agent. One without is a CE's request.
    const auto dispatch = [&](const auto& body) {
      if (notify.generation) {
        on_answer(body, notify, pe);
      } else {
        on_request(body, pe);
      }
    };
    std::visit(dispatch, notify.body);
  }

  void on(const auto& /*not for an agent*/, const IpAddress&) {}

  static HoseSpec spec_in(const auto& body, const HoseNotify& notify) {
    return {body.sizes, notify.role.value_or(SiteRole::hub)};
  }
  void on_hose(const auto& body, const HoseNotify& notify, const IpAddress& pe) {
    ScheduledVpn* vpn = scheduler.find(body.vpn);
    if (vpn == nullptr) return;
    if (vpn->signaller.on_hose({pe, body.hose}, spec_in(body, notify), *notify.generation)) {
      scheduler.on_progress(body.vpn);
    }
  }
  void on_answer(const rsvp::VpnAck& ack, const HoseNotify& notify, const IpAddress& pe) {
    audit.on_answer(pe, ack.vpn, digest_of(ack.hose, spec_in(ack, notify)), now_);
    on_hose(ack, notify, pe);
  }
  void on_answer(const rsvp::HoseResizing& resized, const HoseNotify& notify, const IpAddress& pe) {
    on_hose(resized, notify, pe);
  }
  void on_answer(const rsvp::VpnNack& nack, const HoseNotify& notify, const IpAddress& pe) {
    ScheduledVpn* vpn = scheduler.on_progress(nack.vpn);
    if (vpn == nullptr) return;
    std::optional<Fault> fault = vpn->signaller.on_nack(pe, nack, *notify.generation);
    // A hose collision suggests that the PE holds a later generation than the agent knows of, so
    // the VPN is read back and repaired. If that is already under way, the collision is a fault.
    const bool is_behind = fault && nack.reason == rsvp::VpnNack::Reason::hose_collision;
    if (is_behind && !vpn->repairs_from) {
      scheduler.repair(nack.vpn, pe);
      return;
    }
    scheduler.record_fault(*vpn, std::move(fault));
  }
  void on_answer(const rsvp::ReroutingAck& ack, const HoseNotify& notify, const IpAddress& pe) {
    if (ScheduledVpn* vpn = scheduler.on_progress(ack.vpn)) {
      vpn->signaller.on_rerouted(pe, *notify.generation);
    }
  }
  void on_answer(const auto& /*not for an agent*/, const HoseNotify&, const IpAddress&) {}

  // Queues a CE's request for the controller, and notes that the CE's PE must be told once the
  // request has been carried out.
  template <typename Body>
  void on_request(const Body& body, const IpAddress& pe) {
    const AddressMap& addresses = context.neighbours.addresses();
    HoseRequest request{.pe = addresses.name_of(pe), .vpn = body.vpn};
    if constexpr (std::is_same_v<Body, rsvp::VpnNack>) {
      request.kind = HoseRequest::Kind::quit;
      request.hose = body.hose;
    } else if constexpr (std::is_same_v<Body, rsvp::VpnRequest> ||
                         std::is_same_v<Body, rsvp::HoseResizing>) {
      if (std::is_same_v<Body, rsvp::VpnRequest>) request.kind = HoseRequest::Kind::join;
      request.hose = body.hose;
      request.sizes = {body.sizes.send, body.sizes.receive};
    } else {
      return;
    }
    if (ScheduledVpn* vpn = scheduler.find(body.vpn)) {
      vpn->requesting_pes.insert(pe);
      vpn->generation_at_request = vpn->signaller.generation();
    }
    hose_requests.push_back(std::move(request));
  }

  Time now_;
};

RsvpEngine::RsvpEngine(Settings settings) : core_(std::make_unique<Core>(std::move(settings))) {}
RsvpEngine::RsvpEngine(RsvpEngine&&) noexcept = default;
RsvpEngine& RsvpEngine::operator=(RsvpEngine&&) noexcept = default;
RsvpEngine::~RsvpEngine() = default;

agent::Abilities RsvpEngine::abilities() const {
  return core_->context.settings.abilities();
}

void RsvpEngine::set_topology(std::shared_ptr<const Topology> topology) {
  const bool is_new_stream = !core_->is_attached;
  core_->is_attached = true;
  core_->context.neighbours.set_topology(std::move(topology), is_new_stream);
  core_->scheduler.forget_intents();
  if (is_new_stream && core_->is_hose_profile()) core_->audit.restart();
  if (is_new_stream) core_->next_listing = {};
  core_->audits.clear();
  core_->hose_requests.clear();
  core_->newer_token = {};
}

void RsvpEngine::submit(Intent intent) {
  core_->scheduler.submit(std::move(intent));
}

void RsvpEngine::hand_over(VpnId vpn) {
  core_->scheduler.hand_over(vpn);
}

void RsvpEngine::set_fencing_token(FencingToken token) {
  core_->context.token = token;
  if (core_->is_hose_profile()) core_->context.neighbours.speaker().set_fencing_token(token);
}

// VPNs that can be adopted are forgotten, and read back after the next attachment. Plain LSPs would
// expire, so the engine goes on refreshing them.
void RsvpEngine::detach() {
  core_->is_attached = false;
  if (abilities().allows_adoption) core_->scheduler.hand_over_all();
  core_->scheduler.forget_intents();
}

void RsvpEngine::refuse(const HoseRequest& request) {
  NeighbourTable& neighbours = core_->context.neighbours;
  const Topology& topology = neighbours.addresses().topology();
  const std::optional<NodeId> node = topology.find_node(request.pe);
  if (!node) return;
  const IpAddress& pe = topology.node(*node).router_id;
  const ScheduledVpn* vpn = core_->scheduler.find(request.vpn);
  const Generation generation = vpn == nullptr ? Generation(1) : vpn->signaller.generation();
  const rsvp::VpnNack nack{request.vpn, request.hose, pe, rsvp::VpnNack::Reason::policy};
  neighbours.send(pe, HoseNotify{nack, extensions::vpn_session(request.vpn), generation});
}

void RsvpEngine::deliver(const CeDatagram& ce_datagram) {
  NeighbourTable& neighbours = core_->context.neighbours;
  const Topology& topology = neighbours.addresses().topology();
  const std::optional<NodeId> pe = topology.find_node(ce_datagram.pe);
  if (!pe || neighbours.is_silent(topology.node(*pe).router_id)) return;
  neighbours.send(topology.node(*pe).router_id, extensions::notify_of(ce_datagram));
}

void RsvpEngine::set_keys(std::shared_ptr<const session::Keys> keys) {
  core_->context.neighbours.speaker().set_keys(std::move(keys));
}

void RsvpEngine::receive(const rsvp::Packet& packet, Time now) {
  core_->handle(core_->context.neighbours.speaker().receive(packet, now), now);
}

std::vector<rsvp::Packet> RsvpEngine::flush(Time now) {
  session::Speaker& speaker = core_->context.neighbours.speaker();
  core_->handle(speaker.advance(now), now);
  core_->advance(now);
  return speaker.flush(now);
}

Time RsvpEngine::next_wake() const {
  return std::min({core_->context.neighbours.speaker().next_wake(), core_->scheduler.next_wake(),
                   core_->context.neighbours.next_wake(), core_->context.net_info.next_wake()});
}

agent::DriverOutput RsvpEngine::collect_output() {
  NeighbourTable& neighbours = core_->context.neighbours;
  agent::DriverOutput output;
  output.reports = core_->scheduler.take_reports();
  output.lanes = neighbours.take_lane_changes();
  output.reach = neighbours.take_reach();
  output.audits = std::exchange(core_->audits, {});
  output.hose_requests = std::exchange(core_->hose_requests, {});
  output.ce_datagrams = std::exchange(core_->ce_datagrams, {});
  // A fencing token that is newer than this agent's own locks the agent out, so each such token is
  // reported to the controller once.
  const FencingToken newest = neighbours.speaker().newest_fencing_token();
  if (is_newer(newest, core_->context.token) && newest != core_->newer_token) {
    core_->newer_token = newest;
    output.newer_token = newest;
  }
  return output;
}

const session::Counters& RsvpEngine::counters() const {
  return core_->context.neighbours.speaker().counters();
}

std::map<std::string, std::uint64_t> RsvpEngine::named_counters() const {
  return counters().by_name();
}

bool RsvpEngine::is_quiet() const {
  const bool is_auditing = core_->is_attached && !core_->audit.is_idle();
  return !core_->scheduler.has_work() && !core_->context.neighbours.has_backlog() && !is_auditing;
}

}  // namespace hydrant::rsvp_driver
