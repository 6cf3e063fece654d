// Admission control: the hose rule, applied to what signalling has told one router.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "southbound/rsvp/extensions/naming.hpp"
#include "southbound/rsvp/session/table.hpp"

namespace hydrant::router {

// The sub-LSPs that share a reservation wherever they share a lane.
struct SharingGroup {
  rsvp::Session session;
  IpAddress sender;
  HoseId source;
  HoseId destination;
  std::optional<rsvp::LspId> lsp;  // only for the fixed-filter style

  auto operator<=>(const SharingGroup&) const = default;
};

std::uint64_t hash_of(const SharingGroup& group);

// Byun, 5.3, and RFC 3209, 2.4. `ends` is as extensions::ends_of gives it.
SharingGroup group_of(const extensions::LspName& name, const std::optional<rsvp::Ends>& ends,
                      rsvp::Style style);

// What one sub-LSP brings to its group. The two numbers tell distinct senders and egresses apart.
struct Contribution {
  std::uint64_t sender = 0;
  std::uint64_t egress = 0;
  Bandwidth send;
  Bandwidth receive;

  bool operator==(const Contribution&) const = default;
};

std::uint64_t sender_id(const IpAddress& address, HoseId hose);

// One group's claims. It holds the smaller of two sums, over distinct senders and over distinct
// egresses, in which each counts once and at its largest.
class SharedReservation {
 public:
  void add(const Contribution& contribution);
  void remove(const Contribution& contribution);
  [[nodiscard]] Bandwidth bandwidth() const { return std::min(sums_[senders], sums_[egresses]); }
  [[nodiscard]] bool empty() const { return sizes_.empty(); }

 private:
  enum Side : std::uint8_t { senders, egresses };

  // A sender or an egress, at one of its sizes.
  struct Size {
    Side side = senders;
    std::uint32_t references = 1;
    std::uint64_t number = 0;
    Bandwidth size;

    [[nodiscard]] bool is_of(const Size& other) const {
      return side == other.side && number == other.number;
    }
  };

  void add(const Size& size);
  void remove(const Size& size);
  std::vector<Size>::iterator place_of(const Size& size);
  [[nodiscard]] Bandwidth surplus(std::vector<Size>::const_iterator at) const;

  std::vector<Size> sizes_;  // by side and number, and then from the largest
  std::array<Bandwidth, 2> sums_;
};

// Every group on one lane.
class ReservationTable {
 public:
  // Puts one claim in the place of another; either may be none. It changes nothing, and is false,
  // if the total would grow past the limit.
  bool replace(const SharingGroup& group, const std::optional<Contribution>& before,
               const std::optional<Contribution>& after,
               std::optional<Bandwidth> limit = std::nullopt);

  [[nodiscard]] Bandwidth reserved_for(const SharingGroup& group) const;
  [[nodiscard]] bool has(const SharingGroup& group) const { return groups_.contains(group); }
  [[nodiscard]] Bandwidth total() const { return total_; }

 private:
  session::Table<SharingGroup, SharedReservation, extensions::Hash> groups_;
  Bandwidth total_;
};

}  // namespace hydrant::router
