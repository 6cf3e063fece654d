// The incoming labels of one router.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "southbound/rsvp/codec/objects.hpp"

namespace hydrant::router {

// RFC 3032. A head-end answers its agent with it, as no packet comes from there.
inline constexpr rsvp::Label implicit_null{3};

class LabelAllocator {
 public:
  explicit LabelAllocator(std::uint32_t count) : count_(count) {}

  // Labels are given in turn, so that one that was returned rests as long as it can. With `allowed`
  // it is one of those. None is left if the answer is none.
  std::optional<rsvp::Label> allocate(std::span<const rsvp::Label> allowed = {});
  void release(rsvp::Label label);

  [[nodiscard]] std::size_t in_use() const { return in_use_; }

 private:
  bool allocate_if_free(std::uint32_t index);

  std::uint32_t count_;
  std::uint32_t next_ = 0;
  std::size_t in_use_ = 0;
  std::vector<bool> is_allocated_;
};

}  // namespace hydrant::router
