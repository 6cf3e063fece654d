// Admission control: the hose rule, applied to what signalling has told one router.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "southbound/signalling/naming.hpp"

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

// Byun, 5.3, and RFC 3209, 2.4. `ends` is as signalling::ends_of gives it.
SharingGroup group_of(const signalling::LspName& name, const std::optional<rsvp::Ends>& ends,
                      rsvp::Style style);

// What one sub-LSP brings to its group. The two numbers tell distinct senders and egresses apart.
struct Claim {
  std::uint64_t sender = 0;
  std::uint64_t egress = 0;
  Bandwidth send;
  Bandwidth receive;

  bool operator==(const Claim&) const = default;
};

std::uint64_t sender_number(const IpAddress& address, HoseId hose);

// One group's claims. It holds the smaller of two sums, over distinct senders and over distinct
// egresses, in which each counts once and at its largest.
class Share {
 public:
  void add(const Claim& claim);
  void remove(const Claim& claim);
  [[nodiscard]] Bandwidth held() const { return std::min(senders_.sum(), egresses_.sum()); }
  [[nodiscard]] bool empty() const { return senders_.empty(); }

 private:
  class Side {
   public:
    void add(std::uint64_t number, Bandwidth size);
    void remove(std::uint64_t number, Bandwidth size);
    [[nodiscard]] Bandwidth sum() const { return sum_; }
    [[nodiscard]] bool empty() const { return sizes_.empty(); }

   private:
    struct Size {
      std::uint64_t number;
      Bandwidth size;
      std::size_t claims;
    };

    std::vector<Size>::iterator find(std::uint64_t number, Bandwidth size);
    Bandwidth largest(std::uint64_t number);

    std::vector<Size> sizes_;  // by number, and then from the largest
    Bandwidth sum_;
  };

  Side senders_;
  Side egresses_;
};

// Every group on one lane.
class Shares {
 public:
  // Puts one claim in the place of another; either may be none. It changes nothing, and is false,
  // if the total would grow past the limit.
  bool replace(const SharingGroup& group, const std::optional<Claim>& before,
               const std::optional<Claim>& after, std::optional<Bandwidth> limit = std::nullopt);

  [[nodiscard]] Bandwidth held_by(const SharingGroup& group) const;
  [[nodiscard]] bool has(const SharingGroup& group) const { return groups_.contains(group); }
  [[nodiscard]] Bandwidth total() const { return total_; }

 private:
  std::unordered_map<SharingGroup, Share, signalling::Hash> groups_;
  Bandwidth total_;
};

}  // namespace hydrant::router
