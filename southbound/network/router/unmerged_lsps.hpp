// LSPs that are not merged: Byun's Hose LSPs, and point-to-point LSPs as trees of one leaf. The
// Path side is in tree_paths.cpp, and the Resv side in tree_resvs.cpp.
#pragma once

#include <deque>
#include <unordered_set>

#include "southbound/network/router/state_blocks.hpp"

namespace hydrant::router {

class UnmergedLsps {
 public:
  explicit UnmergedLsps(RouterContext& context) : context_(context) {}

  [[nodiscard]] const Lsp* find(const LspName& name) const { return lsps_.find(name); }

  void on_path(const rsvp::Path& path, NeighbourId from);
  void on_path_tear(const rsvp::PathTear& tear, NeighbourId from);
  void on_path_err(const rsvp::PathErr& error, NeighbourId from);
  // One flow of a Resv, with the flowspec that holds for it. False if it answers no Path.
  bool on_resv_flow(const rsvp::Resv& resv, const rsvp::Flow& flow, const rsvp::Traffic& flowspec,
                    NeighbourId from);
  void on_resv_tear(const rsvp::ResvTear& tear, NeighbourId from);

  // Where a ResvErr or a ResvConf about this flow goes next.
  [[nodiscard]] std::vector<NeighbourId> downstream_of(const rsvp::Session& session,
                                                       const rsvp::Flow& flow,
                                                       NeighbourId from) const;

  // Drops what came in by a dead link, and signals again what is blocked or leaves by one.
  void on_links_changed();
  void on_hoses_changed(const std::unordered_set<VpnId>& vpns);
  void on_teardown_finished(const LspName& owner);

  // Sends the Resvs that have changed.
  void flush();
  [[nodiscard]] session::Time next_wake() const;
  [[nodiscard]] bool holds_resvs() const { return !held_.empty(); }

  [[nodiscard]] StateCount count_states() const;
  void add_label_entries(LabelTable& table) const;

 private:
  // The sub-LSPs of a Path that leave by one port.
  struct Branch {
    LaneIndex lane;
    NextHop next_hop;
    std::vector<extensions::SubLspRoute> routes;
  };

  // What a Resv says of one sub-LSP.
  struct Answer {
    std::optional<rsvp::Label> label;
    rsvp::Route recorded;
    std::optional<rsvp::LeafState> state;
  };

  // What a sub-LSP is to hold.
  struct ReceiveRate {
    Bandwidth rate;
    bool is_summed = false;
  };

  // The sub-LSPs that have failed, by cause.
  class Failures {
   public:
    void add(SubLspState& sub_lsp, const rsvp::ErrorSpec& error);
    [[nodiscard]] auto begin() const { return causes_.begin(); }
    [[nodiscard]] auto end() const { return causes_.end(); }

   private:
    std::vector<std::pair<rsvp::ErrorSpec, std::vector<IpAddress>>> causes_;
  };

  [[nodiscard]] bool leads_to(const SubLspState& sub_lsp, NeighbourId neighbour) const;
  [[nodiscard]] std::vector<NeighbourId> downstream_neighbours(const Psb& psb) const;

  void update_psb(Lsp& lsp, const rsvp::Path& path, NeighbourId from);
  void update_head_end_lsps(const Lsp& lsp, bool is_up);
  void graft_and_prune(Lsp& lsp, const std::vector<extensions::SubLspRoute>& routes);
  void change_previous_hop(Lsp& lsp, NeighbourId to);
  void signal_downstream(Lsp& lsp, const std::vector<NeighbourId>& neighbours_before);
  std::optional<rsvp::ErrorSpec> route_sub_lsp(Lsp& lsp, SubLspState& sub_lsp,
                                               std::vector<Branch>& branches);
  std::optional<rsvp::ErrorSpec> reserve_at_egress(Lsp& lsp, SubLspState& sub_lsp);
  std::optional<rsvp::ErrorSpec> send_path(Lsp& lsp, Branch branch);
  std::optional<rsvp::ErrorSpec> reserve_reverse(Lsp& lsp, std::optional<Bandwidth> rate);
  void send_path_tear(const Lsp& lsp, NeighbourId to, const rsvp::PathTear& cause);
  void send_path_errs(const Lsp& lsp, const Failures& failures);
  void remove(Lsp& lsp, const rsvp::PathTear& cause);

  void accept_sub_lsp(Lsp& lsp, SubLspState& sub_lsp, const Answer& answer,
                      const rsvp::Traffic& flowspec, Failures& failures);
  std::optional<rsvp::ErrorSpec> reserve(Lsp& lsp, SubLspState& sub_lsp, ReceiveRate receive);
  void release(Lsp& lsp, SubLspState& sub_lsp);
  [[nodiscard]] std::optional<Contribution> contribution_of(const Lsp& lsp,
                                                            const SubLspState& sub_lsp) const;
  [[nodiscard]] Contribution make_contribution(const Lsp& lsp, const SubLspState& sub_lsp,
                                               Bandwidth send, ReceiveRate receive) const;
  void update_inbound(const Lsp& lsp, const std::optional<Contribution>& before,
                      const std::optional<Contribution>& after);
  [[nodiscard]] std::uint8_t piece_for(const Psb& psb, const SubLspState& sub_lsp) const;

  void mark_dirty(Lsp& lsp);
  bool hold_resv_if_waiting(Lsp& lsp);
  void send_resvs(Lsp& lsp);
  [[nodiscard]] Bandwidth upstream_rate(const Lsp& lsp) const;
  [[nodiscard]] rsvp::Flow flow_descriptor_of(const Lsp& lsp, std::uint8_t piece) const;
  void add_reverse_label_entry(const Lsp& lsp, LabelTable& table) const;

  RouterContext& context_;
  CommonObjectsPool common_objects_;
  session::Table<LspName, Psb, extensions::Hash> lsps_;
  std::vector<ReservationTable> inbound_;  // Byun's K and V, for each upstream neighbour
  std::vector<LspName> dirty_;
  std::deque<std::pair<session::Time, LspName>> held_;
};

}  // namespace hydrant::router
