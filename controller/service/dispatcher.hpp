// Decides which agent signals each VPN, and keeps for each what it has yet to be told. Agents
// divide the PEs among them, and a VPN belongs with the PE of its first site.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <stop_token>

#include "controller/service/journal.hpp"

namespace hydrant {

// One message to an agent.
struct Dispatch {
  Term term;
  TopologyPtr topology;  // only if the agent does not have it
  std::vector<Intent> intents;
  std::vector<VpnId> handed_over;

  [[nodiscard]] bool empty() const { return !topology && intents.empty() && handed_over.empty(); }
};

struct AgentStatus {
  std::string name;
  Instant since;
  std::size_t vpns = 0;
  std::map<std::string, std::uint64_t> counters;
};

class Dispatcher {
 public:
  using Session = Id<struct SessionTag, std::uint64_t>;

  explicit Dispatcher(Journal& journal);

  // Fails unless this controller leads. It ends an earlier session of the same name.
  Result<Session> attach(const std::string& name);
  void detach(Session session);

  // What the agent is to be told next, which may be nothing yet. A session that is over has no
  // more.
  std::optional<Dispatch> take(Session session);
  // Waits for something to take, or the end of the session.
  void wait(Session session, const std::stop_token& stop, std::chrono::milliseconds time);

  void set_counters(Session session, std::map<std::string, std::uint64_t> counters);
  [[nodiscard]] std::vector<AgentStatus> agents() const;

 private:
  struct Agent {
    AgentStatus status;
    bool needs_topology = true;
    std::deque<VpnId> queue;
    std::set<VpnId> queued;
  };
  struct Entry {
    RecordPtr record;
    Session owner;  // 0 while no agent is attached
  };

  void follow(const Durable& durable, const Changes& changes);
  void start_afresh(const Inventory& inventory);
  void tell_everything(Agent& agent);
  void assign(Entry& entry);
  void enqueue(Session session, VpnId id, bool is_urgent);
  [[nodiscard]] Session owner_of(const VpnRecord& record) const;

  Journal& journal_;
  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::optional<Term> term_;
  TopologyPtr topology_;
  std::unordered_map<VpnId, Entry> vpns_;
  std::map<Session, Agent> agents_;
  Session last_session_;
};

}  // namespace hydrant
