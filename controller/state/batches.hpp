// Takes a step for each of many VPNs, a few to a transaction, so that the first are signalled while
// the rest are still being planned. A step that throws holds up no other VPN.
#pragma once

#include <map>
#include <mutex>
#include <span>

#include "controller/state/journal.hpp"

namespace hydrant {

class Batches {
 public:
  using Step = std::function<void(Draft&, const VpnRecord&)>;

  struct Job {
    std::string actor;
    Step step;
    std::size_t batch_size = 16;
    std::function<bool()> is_called_off;  // asked between two batches
  };

  explicit Batches(Journal& journal) : journal_(journal) {}

  // Any thread may call it. VPNs that are gone by their turn are passed over.
  Answer<> run(std::span<const VpnId> ids, const Job& job);

 private:
  Answer<> commit(std::span<const VpnId> ids, const Job& job);
  Answer<> commit_one_by_one(std::span<const VpnId> ids, const Job& job);
  void complain(VpnId id, const std::exception& error);

  Journal& journal_;
  std::mutex mutex_;
  std::map<VpnId, Instant> complaints_;  // when each was last logged
};

}  // namespace hydrant
