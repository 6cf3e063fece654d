// The state of one Path that is not merged (Byun, 4.2 and 5.2). A lab holds millions of these, so
// what many have in common is pooled, and routes are packed.
#pragma once

#include <map>
#include <memory>

#include <boost/container/options.hpp>
#include <boost/container/vector.hpp>

#include "southbound/network/router/pool.hpp"
#include "southbound/network/router/router_context.hpp"
#include "southbound/rsvp/extensions/packed_route.hpp"

namespace hydrant::router {

struct ShapeHash {
  std::size_t operator()(const rsvp::Path& shape) const;
};

// A Path without what is particular to its LSP.
using Shapes = Pool<rsvp::Path, ShapeHash>;

// One sub-LSP, with its part of the RSB.
struct Leaf {
  enum class Course : std::uint8_t { blocked, ends_here, onward };

  // From the next router on, as its Resv had it.
  [[nodiscard]] rsvp::Route recorded() const;
  [[nodiscard]] std::size_t recorded_size() const;
  void record(const rsvp::Route& route);
  // For a new Path. What was recorded stays until the next Resv.
  void follow(const extensions::SubLspRoute& next);

  [[no_unique_address]] extensions::PackedSubLspRoute way;  // as it arrived
  Course course : 2 = Course::blocked;
  bool is_reserved : 1 = false;
  bool has_failed : 1 = false;  // here or downstream, since the last Path
  bool is_summed : 1 = false;   // `receive` is the flowspec of its whole branch, as in Byun's 5.4
  bool is_recorded_as_asked : 1 = false;
  std::uint8_t piece_in = 0;  // of the Resv from downstream
  std::uint8_t piece_out = 0;
  LaneIndex lane;

  // What is reserved. It stays as it is until a later generation has been admitted.
  Bandwidth send;
  Bandwidth receive;
  Generation generation;
  rsvp::Label in;
  rsvp::Label out;

  // Nearly always the recorded route is the explicit one after its first hop, and takes no room.
  std::unique_ptr<extensions::PackedRoute> other_record;
};

// With 32-bit sizes, which lets a PSB and its name fit three cache lines.
using Leaves = boost::container::vector<
    Leaf, void, boost::container::vector_options_t<boost::container::stored_size<std::uint32_t>>>;

// What few LSPs have.
struct Extras {
  std::optional<IpAddress> confirm;  // a RESV_CONFIRM, on its way upstream
  rsvp::PassedOn passed_on;          // of the latest Resv
  // By egress, for the sub-LSPs that are reserved with any but the usual one.
  std::map<IpAddress, Service> services;

  // The other direction of a bidirectional LSP.
  std::optional<rsvp::Label> reverse_in;
  std::optional<LaneIndex> reverse_lane;
  Bandwidth reverse_rate;
};

struct Psb {
  Shapes::Shared shape;
  extensions::PackedRoute recorded;
  Leaves leaves;
  std::unique_ptr<Extras> extras;
  Bandwidth rate;
  Generation generation;
  std::optional<rsvp::Ends> ends;
  NeighbourId upstream;
  std::uint32_t pieces_sent = 0;  // a bit for each
  rsvp::Style style : 24 = rsvp::Style::shared_explicit;
  bool is_head_end : 1 = false;
  bool is_dirty : 1 = false;
  bool is_held : 1 = false;  // its Resv waits for the other branches
  bool is_overdue : 1 = false;

  Extras& extra() { return *(extras ? extras : extras = std::make_unique<Extras>()); }

  void set_service(const Leaf& leaf, const Service& service);
  // Of all its sub-LSPs together.
  [[nodiscard]] Service service() const;

  [[nodiscard]] bool is_current(const Leaf& leaf) const {
    return leaf.is_reserved && leaf.generation == generation;
  }
};

using Lsp = std::pair<const LspName, Psb>;

rsvp::Path shape_of(const rsvp::Path& path);

// The Path as it arrived, but for its sub-LSPs.
rsvp::Path trunk_of(const Lsp& lsp);
rsvp::Path path_of(const Lsp& lsp);

inline SharingGroup group_of(const Lsp& lsp) {
  return group_of(lsp.first, lsp.second.ends, lsp.second.style);
}

inline SharingGroup reverse_group_of(const Lsp& lsp) {
  return group_of(lsp.first, std::nullopt, rsvp::Style::fixed_filter);
}

}  // namespace hydrant::router
