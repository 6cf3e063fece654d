// Admission control: how much the LSPs on a lane must reserve under the hose rule, and whether that
// fits. A router works this out from signalling alone, independently of the controller.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/table.hpp"

namespace hydrant::router {

// Identifies the sub-LSPs that share one reservation on any lane that they have in common. The
// LSP's model and reservation style decide which fields are set, and the others are left zero.
struct SharingGroup {
  rsvp::Session session;
  IpAddress sender;
  HoseId source;
  HoseId destination;
  std::optional<rsvp::LspId> lsp;  // only for the fixed-filter style

  auto operator<=>(const SharingGroup&) const = default;
};

std::uint64_t hash_of(const SharingGroup& group);

// Returns the sharing group of an unmerged LSP (Byun, 5.3, and RFC 3209, 2.4). `ends` gives the
// LSP's VPN and hoses, as `extensions::ends_of` returns them.
SharingGroup group_of(const extensions::LspName& name, const std::optional<rsvp::LspEnds>& ends,
                      rsvp::Style style);

// What one sub-LSP adds to the reservation of its group: its sender's rate and its egress's receive
// rate. `sender` and `egress` are opaque IDs, which let the group count each of them only once.
struct Contribution {
  std::uint64_t sender = 0;
  std::uint64_t egress = 0;
  Bandwidth send;
  Bandwidth receive;

  bool operator==(const Contribution&) const = default;
};

// Returns the `Contribution::sender` for a hose at the head-end with this address.
std::uint64_t sender_id(const IpAddress& address, HoseId hose);

// The reservation of one sharing group, kept up to date as contributions come and go. It is
//
//   min(sum of send over distinct senders, sum of receive over distinct egresses)
//
// During a resize, a sender or an egress can appear with several sizes. It then counts only once,
// at its largest size.
class SharedReservation {
 public:
  void add(const Contribution& contribution);
  // Removes a contribution, which must have been added before.
  void remove(const Contribution& contribution);
  [[nodiscard]] Bandwidth bandwidth() const { return std::min(sums_[senders], sums_[egresses]); }
  [[nodiscard]] bool empty() const { return sizes_.empty(); }

 private:
  enum Side : std::uint8_t { senders, egresses };

  // One size of one sender or egress, and the number of contributions that have it.
  struct Size {
    Side side = senders;
    std::uint32_t references = 1;
    std::uint64_t id = 0;
    Bandwidth size;

    [[nodiscard]] bool has_same_id(const Size& other) const {
      return side == other.side && id == other.id;
    }
  };

  void add(const Size& size);
  void remove(const Size& size);
  std::vector<Size>::iterator position_of(const Size& size);
  [[nodiscard]] Bandwidth marginal_size(std::vector<Size>::const_iterator at) const;

  std::vector<Size> sizes_;  // sorted by side, then by ID, then from the largest size down
  std::array<Bandwidth, 2> sums_;
};

// The reservations of all the sharing groups on one lane.
class ReservationTable {
 public:
  // Makes the admission decision, by replacing a group's contribution `before` with `after`. If
  // that would raise the lane's total above `capacity`, it changes nothing and returns false.
  // `before` is empty for a new sub-LSP. A change that does not raise the total always succeeds.
  [[nodiscard]] bool admit(const SharingGroup& group, const std::optional<Contribution>& before,
                           const Contribution& after, Bandwidth capacity) {
    return try_replace(group, before, after, capacity);
  }
  // Replaces a contribution without checking capacity. `before` is empty when a contribution is
  // added, and `after` is empty when one is removed.
  void replace(const SharingGroup& group, const std::optional<Contribution>& before,
               const std::optional<Contribution>& after) {
    try_replace(group, before, after, std::nullopt);
  }

  [[nodiscard]] Bandwidth reserved_for(const SharingGroup& group) const;
  [[nodiscard]] bool has(const SharingGroup& group) const { return groups_.contains(group); }
  [[nodiscard]] Bandwidth total() const { return total_; }

 private:
  bool try_replace(const SharingGroup& group, const std::optional<Contribution>& before,
                   const std::optional<Contribution>& after, std::optional<Bandwidth> limit);

  session::Table<SharingGroup, SharedReservation, extensions::Hash> groups_;
  Bandwidth total_;
};

}  // namespace hydrant::router
