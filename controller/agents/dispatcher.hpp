// Decides which agent signals each VPN, and keeps for each agent what it has yet to be told. It
// also knows what no store can: which VPNs an agent vouches for now, and which orphans there are.
//
// A VPN has one owner at a time, and only the owner's reports count. Whenever a VPN leaves an
// owner, every agent gets a newer fencing token, which locks out an owner that has not heard.
#pragma once

#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "controller/agents/agent_table.hpp"
#include "controller/agents/orphans.hpp"
#include "controller/state/state_manager.hpp"

namespace hydrant {

// One message to an agent, which takes its parts in this order.
struct Dispatch {
  Term term;                       // zeros if the controller only listens
  TopologyPtr topology;            // only if the agent does not have it
  std::vector<VpnId> handed_over;  // to be forgotten
  FencingToken token;              // only if it has changed
  std::vector<Intent> intents;

  [[nodiscard]] bool empty() const {
    return !topology && handed_over.empty() && token == FencingToken() && intents.empty();
  }
};

struct AgentStatus {
  std::string name;
  Instant since;
  std::size_t vpns = 0;
  std::map<std::string, std::uint64_t> counters;
  std::vector<std::string> unreached_pes;
};

class Dispatcher {
 public:
  using Session = AgentSession;

  explicit Dispatcher(StateManager& state_manager);

  // Fails with `conflict` if the name is in use, and with `unavailable` at a standby. A controller
  // that has been without its database for a while lets an agent in for two seconds at a time, to
  // hear of the links.
  Result<Session> attach(const std::string& name, bool reports_reach = true);
  void detach(Session session);

  // What the agent is to be told next, which may be nothing yet. A session that is over has no
  // more, and the error says why. An agent that has been silent for too long ends it.
  Result<Dispatch> take(Session session);
  // Waits for something to take, or the end of the session.
  void wait(Session session, const std::stop_token& stop, std::chrono::milliseconds time);

  // Takes note of a message of an agent. Of its reports, only those that count are left.
  void hear(Session session, const TopologyPtr& topology, AgentUpdate& update);
  void set_counters(Session session, std::map<std::string, std::uint64_t> counters);
  [[nodiscard]] std::vector<AgentStatus> agents() const;

  // Since when no agent has been able to vouch for what routers hold of a VPN.
  [[nodiscard]] std::optional<Instant> unconfirmed_since(const VpnRecord& record) const;
  [[nodiscard]] std::size_t count_unconfirmed(const Inventory& inventory) const;
  // The VPNs whose records say otherwise, leaving out those that have only just become unconfirmed.
  [[nodiscard]] std::vector<VpnId> with_outdated_confirmation() const;

  // The VPN is about to be dropped with no word from routers, so what they hold will be an orphan.
  void expect_forced_removal(VpnId id);
  // Only the leader knows them.
  [[nodiscard]] Result<std::vector<Orphan>> orphans() const;
  [[nodiscard]] bool is_orphan(VpnId id) const;
  Result<> remove_orphan(VpnId id);
  std::vector<Event> take_orphan_events();

 private:
  struct Entry {
    RecordPtr record;
    Session owner;                 // 0 while no agent can serve it
    FencingToken ownership_token;  // a report with an older token is from an earlier ownership
    bool is_confirmed_by_owner = false;
    bool is_removal_forced = false;
    std::optional<Instant> unconfirmed_since;
  };

  void on_commit(const CommittedState& committed, const ChangeSet& changes);
  void begin_term(const CommittedState& committed);
  void on_topology_change(const Inventory& inventory);
  void update_vpn(const RecordPtr& record, bool is_new);
  void remove_vpn(VpnId id);
  void end_session(Session session);
  void enqueue_all(AttachedAgent& agent);

  void record_plain_lsps(Session session, const AuditResult& audit);
  void set_reach(Session session, const Reach& reach);
  bool accept_report(Session session, const Report& report);
  void record_orphans(const AuditResult& audit);

  void assign(Entry& entry, Session newcomer = {});
  void set_owner(Entry& entry, Session owner);
  void assign_all(Session newcomer = {});
  void assign_removals();
  void raise_token();
  void update_confirmation(Entry& entry);
  [[nodiscard]] Intent teardown_intent(const Orphan& orphan) const;
  [[nodiscard]] bool has_dispatch_for(const AttachedAgent& agent) const;

  StateManager& state_manager_;
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::optional<Term> term_;
  Instant term_began_;
  std::optional<Instant> outage_since_;
  TopologyPtr topology_;
  std::unordered_map<VpnId, Entry> vpns_;
  std::set<VpnId> unconfirmed_;  // now, or by their records
  AgentTable agents_;
  Session last_session_;
  FencingToken token_;
  Orphans orphans_;
  std::map<VpnId, Session> removers_;  // of the orphans that are being removed
};

}  // namespace hydrant
