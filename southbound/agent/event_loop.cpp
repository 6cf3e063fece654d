#include "southbound/agent/event_loop.hpp"

#include "support/freeze_detector.hpp"
#include "support/log.hpp"

namespace hydrant::agent {
namespace {

// How often the agent sends its counters. If they stop coming, the controller concludes that the
// signalling thread has hung, and drops the agent.
constexpr std::chrono::seconds counters_period{5};
// The shortest pause that counts as a freeze. It is a little below the 3 s of unanswered pings
// after which the controller gives an agent's VPNs to another agent.
constexpr std::chrono::milliseconds shortest_freeze{2500};

}  // namespace

FreezeCheck watch_for_freezes() {
  const auto detector = std::make_shared<FreezeDetector>(shortest_freeze);
  return [detector] { return detector->was_frozen(); };
}

EventLoop::EventLoop(Driver& driver, ControllerLink::Settings link, FreezeCheck was_frozen)
    : driver_(driver),
      engine_(driver.engine()),
      was_frozen_(std::move(was_frozen)),
      link_(std::move(link), link_handlers()),
      thread_(&EventLoop::run, this) {}

EventLoop::~EventLoop() {
  post([this] { is_stopping_ = true; });
  thread_.join();
}

std::optional<Error> EventLoop::refusal() {
  const std::lock_guard lock(mutex_);
  return refusal_;
}

ControllerLink::Handlers EventLoop::link_handlers() {
  ControllerLink::Handlers handlers;
  handlers.on_topology = [this](const std::shared_ptr<const Topology>& topology) {
    post_message([this, topology] { on_topology(topology); });
  };
  handlers.on_intent = [this](Intent intent) {
    post_message([this, intent = std::move(intent)]() mutable { on_intent(std::move(intent)); });
  };
  handlers.on_handed_over = [this](VpnId vpn) {
    post_message([this, vpn] { on_handed_over(vpn); });
  };
  handlers.on_fencing_token = [this](FencingToken token) {
    post_message([this, token] { engine_.set_fencing_token(token); });
  };
  handlers.on_ce_datagram = [this](const CeDatagram& ce_datagram) {
    post_message([this, ce_datagram] { engine_.deliver(ce_datagram); });
  };
  handlers.on_hose_request_refused = [this](const HoseRequest& request) {
    post_message([this, request] { engine_.refuse(request); });
  };
  handlers.on_detached = [this] { post([this] { on_detached(); }); };
  handlers.on_refused = [this](Error error) {
    const std::lock_guard lock(mutex_);
    refusal_ = std::move(error);
  };
  return handlers;
}

void EventLoop::post(Task task) {
  const std::lock_guard lock(mutex_);
  if (tasks_.empty()) driver_.interrupt();
  tasks_.push_back(std::move(task));
}

void EventLoop::post_message(Task task) {
  post([this, task = std::move(task)] {
    if (!is_reconnecting_) task();
  });
}

void EventLoop::on_topology(std::shared_ptr<const Topology> topology) {
  topology_ = std::move(topology);
  engine_.set_topology(topology_);
}

void EventLoop::on_intent(Intent intent) {
  logged_vpns_[intent.id] = {intent.vpn.name, intent.wanted};
  engine_.submit(std::move(intent));
}

void EventLoop::on_handed_over(VpnId vpn) {
  logged_vpns_.erase(vpn);
  engine_.hand_over(vpn);
}

void EventLoop::on_detached() {
  detach();
  is_reconnecting_ = false;
}

// Detaches and reconnects, because the controller may have given the VPNs to another agent during
// the freeze. Fencing alone would not stop this agent, as a router that has restarted has forgotten
// the other agent's token.
void EventLoop::on_freeze() {
  if (!topology_) return;
  log::warning("the agent has been frozen; it changes nothing until it has attached again");
  detach();
  is_reconnecting_ = true;
  link_.reconnect();
}

void EventLoop::detach() {
  engine_.detach();
  topology_.reset();
  logged_vpns_.clear();
}

void EventLoop::run() {
  Time counters_due;
  while (!is_stopping_) {
    driver_.wait(counters_due);
    run_tasks();

    const Time now = Time::clock::now();
    driver_.process(now);
    // The check comes right before sending, so that it also sees a freeze during `process`.
    if (was_frozen_()) {
      driver_.discard();
      on_freeze();
    } else {
      driver_.transmit();
    }
    forward(engine_.take_output());

    if (now >= counters_due) {
      counters_due = now + counters_period;
      if (topology_) link_.send_counters(*topology_, engine_.named_counters());
    }
  }
}

void EventLoop::run_tasks() {
  std::vector<Task> tasks;
  {
    const std::lock_guard lock(mutex_);
    tasks.swap(tasks_);
  }
  for (const Task& task : tasks) task();
}

// Sends the driver's output to the controller. A hose request that cannot be sent is refused,
// because its CE would otherwise never get an answer.
void EventLoop::forward(const DriverOutput& output) {
  if (!topology_) {
    for (const HoseRequest& request : output.hose_requests) engine_.refuse(request);
    return;
  }
  link_.send(*topology_, output);
  for (const Report& report : output.reports) log_report(report);
  for (const CeDatagram& ce_datagram : output.ce_datagrams) link_.send(*topology_, ce_datagram);
  for (const HoseRequest& request : output.hose_requests) {
    const bool is_sent = link_.send(*topology_, request);
    if (!is_sent) engine_.refuse(request);
  }
}

// Logs a fault with the VPN's name, and forgets the name of a VPN whose removal is confirmed.
void EventLoop::log_report(const Report& report) {
  const auto vpn = logged_vpns_.find(report.id);
  if (vpn == logged_vpns_.end()) return;
  if (report.fault) {
    log::warning("{}: generation {} is held up at {}: {}", vpn->second.name,
                 report.generation.value(), report.fault->router, report.fault->reason);
  } else if (!vpn->second.is_wanted) {
    logged_vpns_.erase(vpn);
  }
}

}  // namespace hydrant::agent
