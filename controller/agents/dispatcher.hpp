// Decides which agent signals each VPN, and works out what to send to each agent.
#pragma once

#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "controller/agents/agent_choice.hpp"
#include "controller/agents/orphans.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

// One message to an agent. The agent applies the members in the order in which they are declared.
struct Dispatch {
  Term term;                       // all zeros while the controller is without its database
  TopologyPtr topology;            // null if the agent already has the current topology
  std::vector<VpnId> handed_over;  // VPNs that the agent must forget, without tearing them down
  FencingToken token;              // zero if the agent already has the newest token
  std::vector<Intent> intents;

  [[nodiscard]] bool empty() const {
    return !topology && handed_over.empty() && token == FencingToken() && intents.empty();
  }
};

// An attached agent, as the API and the metrics show it.
struct AgentStatus {
  std::string name;
  Instant since;         // when it attached
  std::size_t vpns = 0;  // how many VPNs it owns
  std::map<std::string, std::uint64_t> counters;
  std::vector<std::string> unreached_pes;
};

// The dispatcher stands between the committed state and the agents. It follows every commit, and
// queues the VPNs that changed for the agents that signal them. It does no I/O: the gRPC server or
// a simulation calls `attach`, then `take_dispatch` and `on_update` repeatedly, and then `detach`.
// It stores nothing, and starts afresh in each term. It is thread-safe.
//
// Ownership. Each VPN has at most one owner, the agent that `best_agent` picks. Only the owner is
// sent the VPN's intents, and only the owner's reports are accepted. The choice is made again when
// the VPN gets a new generation, and when an agent attaches, detaches or reports a change in the
// PEs that it reaches. A former owner is sent a handover, which tells it to forget the VPN and tear
// nothing down.
//
// Fencing. A former owner may be frozen or cut off, miss the handover, and go on signalling. So
// whenever a VPN leaves an owner, the dispatcher raises the fencing token and sends it to all
// attached agents. Agents put the token in every RSVP message, and a router drops any message whose
// token is older than one that it has seen. Reports carry the token too, so a report that an agent
// wrote before it last became the owner is recognised and ignored.
//
// Confirmation. A VPN is unconfirmed while no agent can check what the routers hold for it;
// `update_confirmation` has the rule. The reconciler copies this state into the VPN's record.
//
// Orphans. The agents' audits reveal VPNs that the routers hold but the controller does not know.
// When an operator removes one, the dispatcher picks an agent and sends it a teardown intent.
class Dispatcher {
 public:
  using Session = AgentSession;

  explicit Dispatcher(StateManager& state_manager);

  // Opens a session for an agent. Fails with `conflict` if the name is in use, and with
  // `unavailable` if this controller is not the leader. As an exception, a controller that has been
  // without its database for a few seconds opens a listen-only session. Such a session lasts two
  // seconds and carries no intents, but lets the controller learn which links are down.
  Result<Session> attach(const std::string& name, bool reports_reach = true);
  // Ends the session, and gives the agent's VPNs to other agents.
  void detach(Session session);

  // Returns the next message for the agent, which is empty if there is nothing to send. Fails, with
  // the reason, if the session is over. This call also ends a session whose agent has been silent
  // for too long.
  Result<Dispatch> take_dispatch(Session session);
  // Blocks until there is something to send, the session ends, `stop` is requested, or `time`
  // has passed.
  void wait(Session session, const std::stop_token& stop, std::chrono::milliseconds time);

  // Handles an update from an agent, whose node and lane numbers refer to `topology`. It removes
  // from `update` the reports that must not be stored. If the session is over or the topology has
  // been replaced, it empties `update`.
  void on_update(Session session, const TopologyPtr& topology, AgentUpdate& update);
  // Stores the agent's counters. They also count as a sign of life.
  void set_counters(Session session, std::map<std::string, std::uint64_t> counters);
  // Returns the attached agents, or none if this controller is not the leader.
  [[nodiscard]] std::vector<AgentStatus> agents() const;

  // Returns when the VPN became unconfirmed, or nothing if it is confirmed.
  [[nodiscard]] std::optional<Instant> unconfirmed_since(const VpnRecord& record) const;
  [[nodiscard]] std::size_t count_unconfirmed(const Inventory& inventory) const;
  // Returns the VPNs whose stored record disagrees with the dispatcher on whether they are
  // confirmed. VPNs that have only just become unconfirmed are left out.
  [[nodiscard]] std::vector<VpnId> vpns_with_outdated_confirmation() const;

  // Announces that the VPN's record is about to be deleted although the routers have not confirmed
  // the teardown. When the record goes, the VPN becomes an orphan.
  void expect_forced_removal(VpnId id);
  // Returns all orphans. Fails if this controller is not the leader.
  [[nodiscard]] Result<std::vector<Orphan>> orphans() const;
  [[nodiscard]] bool is_orphan(VpnId id) const;
  // Starts to tear the orphan down, and returns at once.
  Result<> remove_orphan(VpnId id);
  // Returns one event for each orphan that has been found or removed since the last call.
  std::vector<Event> take_orphan_events();

 private:
  // What the dispatcher knows about one VPN.
  struct Entry {
    RecordPtr record;
    Session owner;  // 0 while no agent can serve the VPN
    // The fencing token at the time when the owner got the VPN. A report with an older token
    // belongs to an earlier ownership.
    FencingToken ownership_token;
    // Whether the owner's latest report shows that it is in touch with the routers.
    bool is_confirmed_by_owner = false;
    bool is_removal_forced = false;  // see `expect_forced_removal`
    std::optional<Instant> unconfirmed_since;
  };

  // Apart from `on_commit`, the functions below expect `mutex_` to be held.

  // These follow the committed state, and choose owners.
  void on_commit(const CommittedState& committed, const ChangeSet& changes);
  void begin_term(const CommittedState& committed);
  void on_topology_change(const Inventory& inventory);
  void update_vpn(const RecordPtr& record, bool is_new);
  void remove_vpn(VpnId id);
  void assign(Entry& entry, Session newcomer = {});
  void set_owner(Entry& entry, Session owner);
  void assign_all(Session newcomer = {});
  void raise_token();

  // These end sessions, and track what has to be sent in them.
  void end_session(Session session);
  void enqueue_all(AttachedAgent& agent);
  [[nodiscard]] bool has_dispatch_for(const AttachedAgent& agent) const;

  // These handle the agents' updates.
  void record_plain_lsps(Session session, const AuditResult& audit);
  void set_reach(Session session, const Reach& reach);
  bool accept_report(Session session, const Report& report);
  void update_confirmation(Entry& entry);

  // These find orphans, and have them torn down.
  void record_orphans(const AuditResult& audit);
  void assign_removals();
  [[nodiscard]] Intent teardown_intent(const Orphan& orphan) const;
  void on_orphan_report(Session session, const Report& report);

  StateManager& state_manager_;
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;  // wakes the threads in `wait`
  std::optional<Term> term_;             // set while this controller is the leader
  Instant term_began_;
  std::optional<Instant> outage_since_;  // set while the database cannot be used
  TopologyPtr topology_;
  std::unordered_map<VpnId, Entry> vpns_;  // empty unless this controller is the leader
  // The VPNs that are unconfirmed now, or that their records still show as unconfirmed.
  std::set<VpnId> unconfirmed_;
  AgentTable agents_;
  Session last_session_;
  FencingToken token_;  // the newest fencing token
  Orphans orphans_;
  std::map<VpnId, Session> removers_;  // the agent that tears down each orphan being removed
};

}  // namespace hydrant
