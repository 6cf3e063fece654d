// The agent's event loop, which joins a driver to the controller.
#pragma once

#include <functional>
#include <mutex>
#include <thread>
#include <unordered_map>

#include "southbound/agent/controller_link.hpp"
#include "southbound/agent/driver.hpp"

namespace hydrant::agent {

// Returns whether the whole process has been frozen, as by SIGSTOP, since the last call.
using FreezeCheck = std::function<bool()>;

// Starts watching for freezes that are long enough for the controller to drop the agent.
FreezeCheck watch_for_freezes();

// Runs a driver on a thread of its own, from construction to destruction. What the controller sends
// arrives on the link's thread and is queued for the loop's thread, so the driver needs no locks.
// After each turn, the driver's output goes back over the link.
//
//   state         event               next state    action
//   detached      a topology arrives  attached      give it to the engine
//   attached      the stream ends     detached      detach the engine
//   attached      a freeze is found   reconnecting  detach the engine, and end the stream
//   reconnecting  a message arrives   reconnecting  ignore it, as it may date from the freeze
//   reconnecting  the stream ends     detached
//
// In every state, a turn that finds a freeze sends nothing to the routers.
class EventLoop {
 public:
  // The driver must outlive the loop.
  EventLoop(Driver& driver, ControllerLink::Settings link,
            FreezeCheck was_frozen = watch_for_freezes());
  ~EventLoop();

  // Returns the error if the controller has refused the agent's API token. After such a refusal the
  // link stops reconnecting.
  [[nodiscard]] std::optional<Error> refusal();

 private:
  using Task = std::function<void()>;

  // What the log needs to know of a VPN.
  struct LoggedVpn {
    std::string name;
    bool is_wanted = true;
  };

  ControllerLink::Handlers link_handlers();
  // Queues a task for the loop's thread.
  void post(Task task);
  // Queues a task that handles a message from the controller. The loop skips the task if it
  // is reconnecting.
  void post_message(Task task);

  void on_topology(std::shared_ptr<const Topology> topology);
  void on_intent(Intent intent);
  void on_handed_over(VpnId vpn);
  void on_detached();
  void on_freeze();
  void detach();

  void run();
  void run_tasks();
  void forward(const DriverOutput& output);
  void log_report(const Report& report);

  Driver& driver_;
  Engine& engine_;
  FreezeCheck was_frozen_;
  std::shared_ptr<const Topology> topology_;  // null unless the loop is attached
  std::unordered_map<VpnId, LoggedVpn> logged_vpns_;
  bool is_reconnecting_ = false;
  bool is_stopping_ = false;

  std::mutex mutex_;  // guards `tasks_` and `refusal_`
  std::vector<Task> tasks_;
  std::optional<Error> refusal_;

  // These come last, as their threads use all the other members.
  ControllerLink link_;
  std::thread thread_;
};

}  // namespace hydrant::agent
