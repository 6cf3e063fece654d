#include "southbound/network/router/label_allocator.hpp"

#include <utility>

namespace hydrant::router {
namespace {

constexpr std::uint32_t first_label = 16;  // those below are reserved

}  // namespace

std::optional<rsvp::Label> Labels::take(std::span<const rsvp::Label> allowed) {
  for (const rsvp::Label label : allowed) {
    if (label.value() >= first_label && take_if_free(label.value() - first_label)) return label;
  }
  if (!allowed.empty() || in_use_ == count_) return std::nullopt;
  while (true) {
    const std::uint32_t index = std::exchange(next_, (next_ + 1) % count_);
    if (take_if_free(index)) return rsvp::Label(first_label + index);
  }
}

void Labels::give_back(rsvp::Label label) {
  if (label.value() < first_label) return;
  taken_[label.value() - first_label] = false;
  --in_use_;
}

bool Labels::take_if_free(std::uint32_t index) {
  if (index >= count_) return false;
  if (index >= taken_.size()) taken_.resize(index + 1);
  if (taken_[index]) return false;
  taken_[index] = true;
  ++in_use_;
  return true;
}

}  // namespace hydrant::router
