// Allocation of a router's incoming labels.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::router {

// The implicit null label of RFC 3032. A head-end puts it in its Resv to the agent, because the
// agent sends no labelled packets.
inline constexpr rsvp::Label implicit_null{3};

// One label space for all of a router's interfaces. Packets may still arrive with a label that has
// been released, so labels are allocated in rotation, which delays their reuse.
class LabelAllocator {
 public:
  explicit LabelAllocator(std::uint32_t count) : count_(count) {}

  // Returns a free label, or nothing if there is none. If `allowed` is not empty, the label is
  // chosen from that list.
  std::optional<rsvp::Label> allocate(std::span<const rsvp::Label> allowed = {});
  // Frees a label. A reserved label, such as implicit null, is ignored.
  void release(rsvp::Label label);

  [[nodiscard]] std::size_t in_use() const { return in_use_; }

 private:
  bool allocate_if_free(std::uint32_t index);

  std::uint32_t count_;
  std::uint32_t next_ = 0;
  std::size_t in_use_ = 0;
  std::vector<bool> is_allocated_;  // indexed from the first unreserved label; grows on demand
};

}  // namespace hydrant::router
