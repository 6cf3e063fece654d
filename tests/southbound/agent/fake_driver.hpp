// A driver with no protocol and no routers, for tests of the agent's event loop.
#pragma once

#include <condition_variable>
#include <mutex>
#include <utility>

#include "southbound/agent/driver.hpp"

namespace hydrant::test {

// Reaches every PE, confirms every intent at once, and records what it is given. It counts one
// message to the routers for each intent. A test may call `calls` and `send_from_ce` while the
// loop's thread runs the driver.
class FakeDriver final : public agent::Driver, public agent::Engine {
 public:
  struct Calls {
    std::vector<Intent> intents;
    std::vector<HoseRequest> refused;
    int topologies = 0;
    int detachments = 0;
    int messages_sent = 0;
    int messages_dropped = 0;
  };

  explicit FakeDriver(agent::Abilities abilities = {.allows_adoption = true})
      : abilities_(abilities) {}

  [[nodiscard]] Calls calls() {
    const std::lock_guard lock(mutex_);
    return calls_;
  }

  // Returns whether `process` has prepared messages that are neither sent nor dropped.
  [[nodiscard]] bool has_messages_to_send() {
    const std::lock_guard lock(mutex_);
    return prepared_ > 0;
  }

  void send_from_ce(const HoseRequest& request) {
    {
      const std::lock_guard lock(mutex_);
      output_.hose_requests.push_back(request);
    }
    interrupt();
  }

  [[nodiscard]] agent::Engine& engine() override { return *this; }

  void wait(agent::Time deadline) override {
    std::unique_lock lock(mutex_);
    interrupted_.wait_until(lock, deadline, [this] { return is_interrupted_; });
    is_interrupted_ = false;
  }

  void interrupt() override {
    const std::lock_guard lock(mutex_);
    is_interrupted_ = true;
    interrupted_.notify_all();
  }

  void process(agent::Time /*now*/) override {
    const std::lock_guard lock(mutex_);
    for (const Intent& intent : unprocessed_) {
      output_.reports.push_back(
          {.id = intent.id, .generation = intent.generation, .token = token_});
      ++prepared_;
    }
    unprocessed_.clear();
  }

  void transmit() override {
    const std::lock_guard lock(mutex_);
    calls_.messages_sent += prepared_;
    prepared_ = 0;
  }

  void discard() override {
    const std::lock_guard lock(mutex_);
    calls_.messages_dropped += prepared_;
    prepared_ = 0;
  }

  [[nodiscard]] agent::Abilities abilities() const override { return abilities_; }

  void set_topology(std::shared_ptr<const Topology> topology) override {
    const std::lock_guard lock(mutex_);
    ++calls_.topologies;
    output_.reach = Reach();
    for (const NodeId node : topology->node_ids()) output_.reach->pes.push_back(node);
  }

  void submit(Intent intent) override {
    const std::lock_guard lock(mutex_);
    calls_.intents.push_back(intent);
    unprocessed_.push_back(std::move(intent));
  }

  void set_fencing_token(FencingToken token) override {
    const std::lock_guard lock(mutex_);
    token_ = token;
  }

  void detach() override {
    const std::lock_guard lock(mutex_);
    ++calls_.detachments;
  }

  void refuse(const HoseRequest& request) override {
    const std::lock_guard lock(mutex_);
    calls_.refused.push_back(request);
  }

  void hand_over(VpnId /*vpn*/) override {}
  void deliver(const CeDatagram& /*ce_datagram*/) override {}

  [[nodiscard]] std::map<std::string, std::uint64_t> named_counters() const override {
    return {{"widgets", 42}};
  }

 private:
  agent::DriverOutput collect_output() override {
    const std::lock_guard lock(mutex_);
    return std::exchange(output_, {});
  }

  const agent::Abilities abilities_;
  std::mutex mutex_;
  std::condition_variable interrupted_;
  bool is_interrupted_ = false;
  FencingToken token_;
  std::vector<Intent> unprocessed_;
  int prepared_ = 0;
  agent::DriverOutput output_;
  Calls calls_;
};

}  // namespace hydrant::test
