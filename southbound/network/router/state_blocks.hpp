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

struct CommonObjectsHash {
  std::size_t operator()(const rsvp::Path& objects) const;
};

// A Path without what is particular to its LSP.
using CommonObjectsPool = Pool<rsvp::Path, CommonObjectsHash>;

enum class Disposition : std::uint8_t { blocked, egress, transit };

struct Rsb {
  Bandwidth send;
  Bandwidth receive;
  Generation generation;
  rsvp::Label in_label;
  rsvp::Label out_label;
};

// One sub-LSP, with its part of the RSB.
struct SubLspState {
  // From the next router on, as its Resv had it.
  [[nodiscard]] rsvp::Route recorded() const;
  [[nodiscard]] std::size_t recorded_size() const;
  void set_recorded(const rsvp::Route& route);
  // For a new Path. What was recorded stays until the next Resv.
  void set_requested(const extensions::SubLspRoute& next);

  [[no_unique_address]] extensions::PackedSubLspRoute requested;  // as it arrived
  Disposition disposition : 2 = Disposition::blocked;
  bool is_reserved : 1 = false;
  bool has_failed : 1 = false;  // here or downstream, since the last Path
  bool is_summed : 1 = false;   // `receive` is the flowspec of its whole branch, as in Byun's 5.4
  bool is_recorded_as_requested : 1 = false;
  std::uint8_t piece_in = 0;  // of the Resv from downstream
  std::uint8_t piece_out = 0;
  LaneIndex lane;

  Rsb rsb;

  // Nearly always the recorded route is the explicit one after its first hop, and takes no room.
  std::unique_ptr<extensions::PackedRoute> differing_record;
};

// With 32-bit sizes, which lets a PSB and its name fit three cache lines.
using SubLspStates = boost::container::vector<
    SubLspState, void,
    boost::container::vector_options_t<boost::container::stored_size<std::uint32_t>>>;

// What few LSPs have.
struct RareState {
  std::optional<IpAddress> confirm;  // a RESV_CONFIRM, on its way upstream
  rsvp::PassedOn passed_on;          // of the latest Resv
  // By egress, for the sub-LSPs that are reserved with any but the usual one.
  std::map<IpAddress, ServiceParameters> services;

  // The other direction of a bidirectional LSP.
  std::optional<rsvp::Label> reverse_in;
  std::optional<LaneIndex> reverse_lane;
  Bandwidth reverse_rate;
};

struct Psb {
  CommonObjectsPool::Shared objects;
  extensions::PackedRoute recorded;
  SubLspStates sub_lsps;
  std::unique_ptr<RareState> rare;
  Bandwidth rate;
  Generation generation;
  std::optional<rsvp::Ends> ends;
  NeighbourId upstream;
  std::uint32_t pieces_sent = 0;  // a bit for each
  rsvp::Style style : 24 = rsvp::Style::shared_explicit;
  bool is_head_end : 1 = false;
  bool is_dirty : 1 = false;
  bool is_held : 1 = false;  // its Resv waits for the other branches
  bool has_hold_expired : 1 = false;

  RareState& obtain_rare() { return *(rare ? rare : rare = std::make_unique<RareState>()); }

  void set_service(const SubLspState& sub_lsp, const ServiceParameters& service);
  // Of all its sub-LSPs together.
  [[nodiscard]] ServiceParameters service() const;

  [[nodiscard]] bool is_current(const SubLspState& sub_lsp) const {
    return sub_lsp.is_reserved && sub_lsp.rsb.generation == generation;
  }
};

using Lsp = std::pair<const LspName, Psb>;

rsvp::Path common_objects_of(const rsvp::Path& path);

// The Path as it arrived, but for its sub-LSPs.
rsvp::Path path_without_sub_lsps(const Lsp& lsp);
rsvp::Path path_of(const Lsp& lsp);

inline bool is_p2mp(const Lsp& lsp) {
  return lsp.first.session.kind == rsvp::Session::Kind::p2mp;
}

inline bool is_bidirectional(const Lsp& lsp) {
  return lsp.first.session.kind != rsvp::Session::Kind::p2mp &&
         lsp.second.objects->senders.front().upstream_label.has_value();
}

// The LSP's ends, if it enters the network here.
inline std::optional<rsvp::Ends> ends_if_head_end(const Lsp& lsp) {
  return lsp.second.is_head_end ? lsp.second.ends : std::nullopt;
}

inline SharingGroup group_of(const Lsp& lsp) {
  return group_of(lsp.first, lsp.second.ends, lsp.second.style);
}

inline SharingGroup reverse_group_of(const Lsp& lsp) {
  return group_of(lsp.first, std::nullopt, rsvp::Style::fixed_filter);
}

}  // namespace hydrant::router
