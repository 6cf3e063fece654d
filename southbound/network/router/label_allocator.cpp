#include "southbound/network/router/label_allocator.hpp"

namespace hydrant::router {
namespace {

constexpr std::uint32_t first_label = 16;  // RFC 3032 reserves labels 0 to 15

}  // namespace

std::optional<rsvp::Label> LabelAllocator::allocate(std::span<const rsvp::Label> allowed) {
  for (const rsvp::Label label : allowed) {
    if (label.value() >= first_label && allocate_if_free(label.value() - first_label)) return label;
  }
  if (!allowed.empty() || in_use_ == count_) return std::nullopt;
  while (true) {
    const std::uint32_t index = next_;
    next_ = (next_ + 1) % count_;
    if (allocate_if_free(index)) return rsvp::Label(first_label + index);
  }
}

void LabelAllocator::release(rsvp::Label label) {
  if (label.value() < first_label) return;
  is_allocated_[label.value() - first_label] = false;
  --in_use_;
}

bool LabelAllocator::allocate_if_free(std::uint32_t index) {
  if (index >= count_) return false;
  if (index >= is_allocated_.size()) is_allocated_.resize(index + 1);
  if (is_allocated_[index]) return false;
  is_allocated_[index] = true;
  ++in_use_;
  return true;
}

}  // namespace hydrant::router
