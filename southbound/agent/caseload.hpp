// The agent's VPNs: whose turn it is, who has run out of time, and what to report.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "southbound/agent/census.hpp"
#include "southbound/agent/change.hpp"

namespace hydrant::agent {

struct Case {
  // How far the agent knows what the network held before it came.
  enum class Knowledge : std::uint8_t { none, asking_pes, in_census, full };
  enum class Reported : std::uint8_t { nothing, fault, success };

  Case(Workshop& workshop, VpnId vpn) : change(workshop, vpn) {}

  Change change;
  std::optional<Intent> intent;  // none between a new topology and the intents that follow it
  std::optional<Generation> aimed_at;
  std::optional<Fault> fault;  // it stands until the VPN is whole, or has another generation
  std::set<IpAddress> unsurveyed;
  std::set<IpAddress> askers;  // PEs whose CEs wait for the Rerouting_ACK
  Generation asked_at;

  Knowledge knowledge = Knowledge::none;
  Reported reported = Reported::nothing;
  bool needs_aim = true;
  bool is_queued = false;
  bool is_dirty = false;

  session::Time deadline = session::never;
  session::Time slot_ends = session::never;  // while it takes up a place in the window
  session::Time wake = session::never;
};

class Caseload {
 public:
  explicit Caseload(Workshop& workshop)
      : workshop_(workshop), census_(workshop.routers, workshop.settings.session.boot) {}

  void on_new_topology();
  void submit(Intent intent);
  void hand_over(VpnId vpn);

  // For news of a VPN: it is looked at in the next `advance`, and has its patience back.
  Case* touch(VpnId vpn);
  [[nodiscard]] Case* find(VpnId vpn);
  void fail(Case& vpn, std::optional<Fault> fault);

  // The PE has something that the agent did not know of.
  void on_discovery(VpnId vpn);
  void on_survey_end(const IpAddress& pe, const signalling::Survey& survey, session::Time now);
  void on_first_hello(const IpAddress& router);
  void on_restart(const IpAddress& router);
  Census& census() { return census_; }

  void advance(session::Time now);
  [[nodiscard]] session::Time next_wake() const;
  std::vector<Report> take_reports() { return std::exchange(reports_, {}); }
  [[nodiscard]] bool has_open_cases() const;

 private:
  void require_census(VpnId id, Case& vpn);
  void enqueue(VpnId id, Case& vpn);
  void open(VpnId id, Case& vpn, session::Time now);
  void work_on(VpnId id, Case& vpn, session::Time now);
  Change::Status status_of(Case& vpn);
  Fault timeout_at(const IpAddress& awaited, const Intent& intent);
  void report(VpnId id, Case& vpn, Case::Reported outcome);
  void free_slot(Case& vpn);
  void set_wake(VpnId id, Case& vpn, session::Time wake);
  void erase(VpnId id);

  Workshop& workshop_;
  Census census_;
  std::unordered_map<VpnId, Case> cases_;
  std::deque<VpnId> queue_;
  std::size_t slots_taken_ = 0;
  std::vector<VpnId> dirty_;
  std::set<std::pair<session::Time, VpnId>> wakes_;
  std::vector<Report> reports_;
};

}  // namespace hydrant::agent
