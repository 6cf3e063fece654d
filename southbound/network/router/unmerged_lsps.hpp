// The LSPs that are not merged: Byun's Hose LSPs, and ordinary point-to-point LSPs.
#pragma once

#include <deque>
#include <unordered_set>

#include "southbound/network/router/state_blocks.hpp"

namespace hydrant::router {

// Holds a path state block (PSB) for each unmerged LSP, and processes its messages. A Hose LSP is a
// tree of sub-LSPs, one for each egress. A point-to-point LSP is treated as a tree that has only a
// single sub-LSP.
//
// A Path is routed and forwarded as soon as it arrives. A Resv is admitted as soon as it arrives,
// but the Resv for the previous hop is built only in `flush`, from the state of all the branches.
class UnmergedLsps {
 public:
  explicit UnmergedLsps(RouterContext& context) : context_(context) {}

  [[nodiscard]] const Lsp* find(const LspName& name) const { return lsps_.find(name); }

  void on_path(const rsvp::Path& path, NeighbourId from);
  void on_path_tear(const rsvp::PathTear& tear, NeighbourId from);
  void on_path_err(const rsvp::PathErr& error, NeighbourId from);
  // Processes one flow descriptor of a Resv, with the flowspec that applies to it. Returns false if
  // it matches no Path that was sent to `from`.
  bool on_resv_flow(const rsvp::Resv& resv, const rsvp::Flow& flow, const rsvp::Traffic& flowspec,
                    NeighbourId from);
  void on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from);

  // Returns the neighbours to which a ResvErr or a ResvConf about this flow must be forwarded.
  [[nodiscard]] std::vector<NeighbourId> downstream_of(const rsvp::Session& session,
                                                       const rsvp::Flow& flow,
                                                       NeighbourId from) const;

  // Removes the LSPs that arrived over a dead link. Routes an LSP again if it is bidirectional, or
  // if one of its sub-LSPs is blocked or leaves on a dead lane.
  void on_links_changed();
  // Processes the Paths of these VPNs again.
  void on_hoses_changed(const std::unordered_set<VpnId>& vpns);
  void on_teardown_finished(const LspName& owner);

  // Sends the Resvs that have changed.
  void flush();
  [[nodiscard]] session::Time next_wake() const;
  [[nodiscard]] bool holds_resvs() const { return !held_.empty(); }

  [[nodiscard]] StateCount count_states() const;
  // Appends an entry for each reserved sub-LSP.
  void add_label_entries(LabelTable& table) const;

 private:
  // The sub-LSPs of a Path that leave on the same interface, and so go downstream in one Path.
  struct Branch {
    LaneIndex lane;
    NextHop next_hop;
    std::vector<extensions::SubLspRoute> routes;
  };

  // What a Resv says about one sub-LSP.
  struct Answer {
    std::optional<rsvp::Label> label;
    rsvp::Route recorded;
    std::optional<rsvp::LeafState> state;
  };

  // The receive rate of a sub-LSP's reservation. If `is_summed` is set, the rate covers all the
  // egresses behind the next hop. Otherwise it covers only this sub-LSP's egress.
  struct ReceiveRate {
    Bandwidth rate;
    bool is_summed = false;
  };

  // Collects the egresses of failed sub-LSPs by error, so that each error is sent only once.
  class Failures {
   public:
    // Lists the sub-LSP's egress under this error, and marks the sub-LSP as failed.
    void add(SubLspState& sub_lsp, const rsvp::ErrorSpec& error);
    [[nodiscard]] bool empty() const { return causes_.empty(); }
    [[nodiscard]] auto begin() const { return causes_.begin(); }
    [[nodiscard]] auto end() const { return causes_.end(); }

   private:
    std::vector<std::pair<rsvp::ErrorSpec, std::vector<IpAddress>>> causes_;
  };

  [[nodiscard]] bool leads_to(const SubLspState& sub_lsp, NeighbourId neighbour) const;
  [[nodiscard]] std::vector<NeighbourId> downstream_neighbours(const Psb& psb) const;

  void update_head_end_lsps(const Lsp& lsp, bool is_up);
  void add_reverse_label_entry(const Lsp& lsp, LabelTable& table) const;

  // In path_processing.cpp. A function that returns an ERROR_SPEC returns nothing on success.
  void update_psb(Lsp& lsp, const rsvp::Path& path, NeighbourId from);
  void graft_and_prune(Lsp& lsp, const std::vector<extensions::SubLspRoute>& routes);
  void change_previous_hop(Lsp& lsp, NeighbourId to);
  void signal_downstream(Lsp& lsp, const std::vector<NeighbourId>& neighbours_before);
  std::optional<rsvp::ErrorSpec> route_sub_lsp(Lsp& lsp, SubLspState& sub_lsp,
                                               std::vector<Branch>& branches);
  std::optional<rsvp::ErrorSpec> reserve_at_egress(Lsp& lsp, SubLspState& sub_lsp);
  std::optional<rsvp::ErrorSpec> send_path(Lsp& lsp, Branch branch);

  // In path_tear_and_err.cpp.
  void remove(Lsp& lsp, const rsvp::PathTear& cause);
  void send_path_tear(const Lsp& lsp, NeighbourId to, const rsvp::PathTear& cause);
  void send_path_errs(const Lsp& lsp, const Failures& failures);

  // In resv_processing.cpp.
  void accept_sub_lsp(Lsp& lsp, SubLspState& sub_lsp, const Answer& answer,
                      const rsvp::Traffic& flowspec, Failures& failures);

  // In resv_admission.cpp.
  std::optional<rsvp::ErrorSpec> reserve(Lsp& lsp, SubLspState& sub_lsp, ReceiveRate receive);
  void release(Lsp& lsp, SubLspState& sub_lsp);
  [[nodiscard]] std::optional<Contribution> contribution_of(const Lsp& lsp,
                                                            const SubLspState& sub_lsp) const;
  [[nodiscard]] Contribution make_contribution(const Lsp& lsp, const SubLspState& sub_lsp,
                                               Bandwidth send, ReceiveRate receive) const;
  void update_inbound(const Lsp& lsp, const std::optional<Contribution>& before,
                      const std::optional<Contribution>& after);
  std::optional<rsvp::ErrorSpec> reserve_reverse(Lsp& lsp, std::optional<Bandwidth> rate);

  // In resv_sending.cpp.
  void mark_dirty(Lsp& lsp);
  bool hold_resv_if_waiting(Lsp& lsp);
  void send_resvs(Lsp& lsp);
  [[nodiscard]] Bandwidth upstream_rate(const Lsp& lsp) const;
  [[nodiscard]] rsvp::Flow flow_descriptor_of(const Lsp& lsp, std::uint8_t piece) const;
  [[nodiscard]] std::uint8_t piece_for(const Psb& psb, const SubLspState& sub_lsp) const;

  RouterContext& context_;
  CommonObjectsPool common_objects_;
  session::Table<LspName, Psb, extensions::Hash> lsps_;
  // Each previous hop has a table here, at the index of its neighbour ID. The table adds up what
  // the VPN-specific LSPs from that hop need on the incoming link, which Byun, 5.4, calls M_VPN. It
  // only sets the rate in the Resv that goes upstream, and reserves nothing at this router.
  std::vector<ReservationTable> inbound_;
  std::vector<LspName> dirty_;                          // the LSPs whose Resv must be rebuilt
  std::deque<std::pair<session::Time, LspName>> held_;  // held Resvs, in order of their deadlines
};

}  // namespace hydrant::router
