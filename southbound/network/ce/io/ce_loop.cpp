#include "southbound/network/ce/io/ce_loop.hpp"

#include <algorithm>

#include "support/log.hpp"

namespace hydrant::ce {
namespace {

// The stop signal does not wake the loop, so the loop checks for it at least this often.
constexpr std::chrono::milliseconds longest_sleep{250};

// Starting from the clock keeps the request numbers above those of any earlier run.
std::uint64_t first_request_number() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
}

}  // namespace

CeLoop::CeLoop(const Credentials& credentials, const Policy& policy,
               std::unique_ptr<Sampler> sampler, Descriptor socket, HoseListener on_hose_change)
    : ce_(credentials, policy, first_request_number()),
      sampler_(std::move(sampler)),
      socket_(std::move(socket)),
      on_hose_change_(std::move(on_hose_change)) {}

CeLoop::End CeLoop::run(const StopSignal& stop) {
  sockets::Waiter waiter;
  while (!stop.wait_for(std::chrono::milliseconds(0))) {
    run_turn();
    report_changes();
    if (ce_.is_rejected() && !ce_.hose()) return End::key_rejected;
    if (sampler_->has_ended() && ce_.is_up_to_date()) {
      return ce_.problem().empty() ? End::done : End::fell_short;
    }
    const Time wake = std::min(
        {ce_.next_wake(), sampler_->next_wake(), std::chrono::steady_clock::now() + longest_sleep});
    waiter.wait({&socket_, &sampler_->input()}, wake);
  }
  return End::stopped;
}

void CeLoop::run_turn() {
  const Time now = std::chrono::steady_clock::now();
  for (const Rates& sample : sampler_->take(now)) ce_.observe(sample);
  ce_protocol::Datagram buffer(ce_protocol::longest_message);
  for (std::size_t i = 0; i < sockets::packets_in_a_turn; ++i) {
    const ssize_t size = recv(socket_.number(), buffer.data(), buffer.size(), 0);
    if (size < 0) break;
    ce_.receive(std::span(buffer).first(size), now);
  }
  for (const ce_protocol::Datagram& bytes : ce_.flush(now)) {
    send(socket_.number(), bytes.data(), bytes.size(), 0);
  }
}

void CeLoop::report_changes() {
  if (reported_problem_ != ce_.problem()) {
    reported_problem_ = ce_.problem();
    if (!reported_problem_.empty()) {
      log::warning("the hose does not follow the traffic: {}", reported_problem_);
    }
  }
  if (reported_hose_ != ce_.hose()) {
    reported_hose_ = ce_.hose();
    if (reported_hose_) on_hose_change_(*reported_hose_);
  }
}

}  // namespace hydrant::ce
