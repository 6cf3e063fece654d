// The path state block (PSB) and the reservation state block (RSB) of an unmerged LSP (Byun, 4.2
// and 5.2). A lab holds millions of them, so common objects are pooled and routes are packed.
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

// Holds one copy of each distinct set of Path objects, which many LSPs can then share.
using CommonObjectsPool = Pool<rsvp::Path, CommonObjectsHash>;

// What this router does with a sub-LSP. The disposition is decided again for each new Path and
// after each relevant change to links or hoses, and any value can follow any other:
//
//   Becomes   When                                          Reserves
//   blocked   it cannot be routed, or its Path is not sent  nothing
//   egress    its destination is this router                at once, but on no lane
//   transit   its Path is sent to a next hop                on its lane, when the Resv arrives
//
// A sub-LSP loses its reservation when its disposition or its lane changes.
enum class Disposition : std::uint8_t { blocked, egress, transit };

// The reservation of one sub-LSP. It stays in force after a Path of a later generation has arrived,
// until that generation is admitted.
struct Rsb {
  Bandwidth send;     // the sender's rate
  Bandwidth receive;  // the most that the egress can receive
  Generation generation;
  rsvp::Label in_label;
  rsvp::Label out_label;
};

// The path and reservation state of one sub-LSP. A point-to-point LSP has exactly one.
struct SubLspState {
  // Returns the route that the latest Resv recorded, from the next router on.
  [[nodiscard]] rsvp::Route recorded() const;
  // Returns the size of that route on the wire. The result may be too large by the size of one hop.
  [[nodiscard]] std::size_t recorded_size() const;
  void set_recorded(const rsvp::Route& route);
  // Stores the explicit route of a new Path. The recorded route stays as it is until the next Resv.
  void set_requested(const extensions::SubLspRoute& next);

  // The egress and the explicit route, as the Path gave them.
  [[no_unique_address]] extensions::PackedSubLspRoute requested;
  Disposition disposition : 2 = Disposition::blocked;
  bool is_reserved : 1 = false;
  bool has_failed : 1 = false;  // an error occurred here or downstream since the last Path
  // True if `rsb.receive` is the flowspec of the whole downstream branch, as in Byun, 5.4, and
  // false if it is the total for this sub-LSP's own egress.
  bool is_summed : 1 = false;
  bool is_recorded_as_requested : 1 = false;
  // A large Resv is split into numbered pieces. These are the pieces that list this sub-LSP in the
  // Resv from downstream and in the Resv sent upstream.
  std::uint8_t piece_in = 0;
  std::uint8_t piece_out = 0;
  LaneIndex lane;  // the outgoing lane; valid only if the disposition is `transit`

  Rsb rsb;  // valid only while `is_reserved`

  // The recorded route is nearly always the explicit route without its first hop. In that case
  // `is_recorded_as_requested` is set, and this is null. Any other recorded route is stored here.
  std::unique_ptr<extensions::PackedRoute> differing_record;
};

// This vector has 32-bit sizes, which lets a PSB and its name fit in three cache lines.
using SubLspStates = boost::container::vector<
    SubLspState, void,
    boost::container::vector_options_t<boost::container::stored_size<std::uint32_t>>>;

// The parts of a PSB that few LSPs need. They are allocated separately to keep the PSB small.
struct OptionalState {
  std::optional<IpAddress> confirm;  // a RESV_CONFIRM that has yet to be sent upstream
  rsvp::PassedOn passed_on;          // the latest Resv's unknown objects, to be forwarded
  // The service parameters of each sub-LSP, by egress. A sub-LSP with the defaults has no entry.
  std::map<IpAddress, ServiceParameters> services;

  // The incoming label and the reservation for the upstream direction of a bidirectional LSP.
  std::optional<rsvp::Label> reverse_in;
  std::optional<LaneIndex> reverse_lane;
  Bandwidth reverse_rate;
};

// The path state block of one LSP. It holds enough to rebuild the Path as it arrived (see
// `path_of`), and the state of each sub-LSP.
struct Psb {
  CommonObjectsPool::Shared objects;
  extensions::PackedRoute recorded;  // the Path's RECORD_ROUTE
  SubLspStates sub_lsps;
  std::unique_ptr<OptionalState> optional_state;
  Bandwidth rate;  // from the sender's TSpec
  Generation generation;
  std::optional<rsvp::LspEnds> ends;  // the VPN and hoses, if the LSP belongs to a VPN
  NeighbourId upstream;               // the previous hop, or the agent at the head-end
  // This has one bit for each piece of the Resv that the previous hop currently holds.
  std::uint32_t pieces_sent = 0;
  rsvp::Style style : 24 = rsvp::Style::shared_explicit;
  bool is_head_end : 1 = false;
  bool is_dirty : 1 = false;          // the Resv must be rebuilt at the next flush
  bool is_held : 1 = false;           // the Resv is waiting for other branches to answer
  bool has_hold_expired : 1 = false;  // the Resv is not held again until the next Path

  OptionalState& ensure_optional_state() {
    if (!optional_state) optional_state = std::make_unique<OptionalState>();
    return *optional_state;
  }

  void set_service(const SubLspState& sub_lsp, const ServiceParameters& service);
  // Returns the merged service parameters of all sub-LSPs.
  [[nodiscard]] ServiceParameters service() const;

  // Returns whether the sub-LSP is reserved for the generation of the latest Path.
  [[nodiscard]] bool is_current(const SubLspState& sub_lsp) const {
    return sub_lsp.is_reserved && sub_lsp.rsb.generation == generation;
  }
};

// An entry of the table of unmerged LSPs.
using Lsp = std::pair<const LspName, Psb>;

// Returns the objects of a Path that other LSPs are likely to have too. That leaves out the
// session, the sender, the routes, and a TSpec that can be rebuilt from its rate.
rsvp::Path common_objects_of(const rsvp::Path& path);

// These two functions rebuild the Path as it arrived. The first omits the sub-LSPs' routes.
rsvp::Path path_without_sub_lsps(const Lsp& lsp);
rsvp::Path path_of(const Lsp& lsp);

inline bool is_p2mp(const Lsp& lsp) {
  return lsp.first.session.kind == rsvp::Session::Kind::p2mp;
}

inline bool is_bidirectional(const Lsp& lsp) {
  return !is_p2mp(lsp) && lsp.second.objects->senders.front().upstream_label.has_value();
}

// Returns the LSP's VPN and hoses if it belongs to a VPN and starts at this router.
inline std::optional<rsvp::LspEnds> ends_if_head_end(const Lsp& lsp) {
  return lsp.second.is_head_end ? lsp.second.ends : std::nullopt;
}

inline SharingGroup group_of(const Lsp& lsp) {
  return group_of(lsp.first, lsp.second.ends, lsp.second.style);
}

// The upstream direction of a bidirectional LSP is reserved in the fixed-filter style.
inline SharingGroup reverse_group_of(const Lsp& lsp) {
  return group_of(lsp.first, std::nullopt, rsvp::Style::fixed_filter);
}

}  // namespace hydrant::router
