// The event loop of `hydrant ce`: a CE on a UDP socket and the real clock.
#pragma once

#include <functional>

#include "southbound/network/ce/customer_edge.hpp"
#include "southbound/network/ce/io/sampler.hpp"
#include "support/sockets.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::ce {

// A CustomerEdge does no I/O, so this class feeds it samples, datagrams and the time, and sends
// what it returns. It logs each new problem of the CE, and reports each new size of the hose.
class CeLoop {
 public:
  enum class End {
    stopped,       // the process was told to stop
    key_rejected,  // the controller rejected the key before the CE had learnt its hose
    done,          // the samples have ended, and the last round had no problem
    fell_short,    // the samples have ended, and the last round had a problem
  };
  using HoseListener = std::function<void(Rates hose)>;

  // `socket` is a UDP socket that is connected to the PE's port for CEs.
  CeLoop(const Credentials& credentials, const Policy& policy, std::unique_ptr<Sampler> sampler,
         Descriptor socket, HoseListener on_hose_change);

  End run(const StopSignal& stop);

 private:
  void run_turn();
  void report_changes();

  CustomerEdge ce_;
  std::unique_ptr<Sampler> sampler_;
  Descriptor socket_;
  HoseListener on_hose_change_;
  std::optional<Rates> reported_hose_;
  std::string reported_problem_;
};

}  // namespace hydrant::ce
