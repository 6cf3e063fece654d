// LSPs that are not merged: Byun's Hose LSPs, and point-to-point LSPs as trees of one leaf. The
// Path side is in tree_paths.cpp, and the Resv side in tree_resvs.cpp.
#pragma once

#include <deque>
#include <unordered_set>

#include "southbound/network/router/state_blocks.hpp"

namespace hydrant::router {

class Trees {
 public:
  explicit Trees(RouterContext& context) : context_(context) {}

  [[nodiscard]] const Lsp* find(const LspName& name) const { return lsps_.find(name); }

  void on_path(const rsvp::Path& path, NeighbourId from);
  void on_path_tear(const rsvp::PathTear& tear, NeighbourId from);
  void on_path_err(const rsvp::PathErr& error, NeighbourId from);
  // One flow of a Resv, with the flowspec that holds for it. False if it answers no Path.
  bool on_flow(const rsvp::Resv& resv, const rsvp::Flow& flow, const rsvp::Traffic& flowspec,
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

  [[nodiscard]] StateCount count() const;
  void list(LabelTable& table) const;

 private:
  // The sub-LSPs of a Path that leave by one port.
  struct Branch {
    LaneIndex lane;
    Step step;
    std::vector<extensions::SubLspRoute> ways;
  };

  // What a Resv says of one sub-LSP.
  struct Answer {
    std::optional<rsvp::Label> label;
    rsvp::Route recorded;
    std::optional<rsvp::LeafState> state;
  };

  // What a sub-LSP is to hold.
  struct Grant {
    Bandwidth receive;
    bool is_summed = false;
  };

  // The sub-LSPs that have failed, by cause.
  class Failures {
   public:
    void add(Leaf& leaf, const rsvp::ErrorSpec& error);
    [[nodiscard]] auto begin() const { return causes_.begin(); }
    [[nodiscard]] auto end() const { return causes_.end(); }

   private:
    std::vector<std::pair<rsvp::ErrorSpec, std::vector<IpAddress>>> causes_;
  };

  [[nodiscard]] bool leads_to(const Leaf& leaf, NeighbourId neighbour) const;
  [[nodiscard]] std::vector<NeighbourId> branches_of(const Psb& psb) const;

  void store(Lsp& lsp, const rsvp::Path& path, NeighbourId from);
  void note_at_head_end(const Lsp& lsp, bool is_up);
  void set_leaves(Lsp& lsp, const std::vector<extensions::SubLspRoute>& ways);
  void move_upstream(Lsp& lsp, NeighbourId to);
  void signal(Lsp& lsp, const std::vector<NeighbourId>& branches_before);
  std::optional<rsvp::ErrorSpec> route(Lsp& lsp, Leaf& leaf, std::vector<Branch>& branches);
  std::optional<rsvp::ErrorSpec> end_here(Lsp& lsp, Leaf& leaf);
  std::optional<rsvp::ErrorSpec> send_path(Lsp& lsp, Branch branch);
  std::optional<rsvp::ErrorSpec> reserve_reverse(Lsp& lsp, std::optional<Bandwidth> rate);
  void send_tear(const Lsp& lsp, NeighbourId to, const rsvp::PathTear& cause);
  void send_errors(const Lsp& lsp, const Failures& failures);
  void remove(Lsp& lsp, const rsvp::PathTear& cause);

  void accept(Lsp& lsp, Leaf& leaf, const Answer& answer, const rsvp::Traffic& flowspec,
              Failures& failures);
  std::optional<rsvp::ErrorSpec> reserve(Lsp& lsp, Leaf& leaf, Grant grant);
  void release(Lsp& lsp, Leaf& leaf);
  [[nodiscard]] std::optional<Claim> claim_of(const Lsp& lsp, const Leaf& leaf) const;
  [[nodiscard]] Claim claim_for(const Lsp& lsp, const Leaf& leaf, Bandwidth send,
                                Grant grant) const;
  void count_inbound(const Lsp& lsp, const std::optional<Claim>& before,
                     const std::optional<Claim>& after);
  [[nodiscard]] std::uint8_t piece_for(const Psb& psb, const Leaf& leaf) const;

  void touch(Lsp& lsp);
  bool holds_back(Lsp& lsp);
  void send_resvs(Lsp& lsp);
  [[nodiscard]] Bandwidth flowspec_of(const Lsp& lsp) const;
  [[nodiscard]] rsvp::Flow flow_of(const Lsp& lsp, std::uint8_t piece) const;
  void list_reverse(const Lsp& lsp, LabelTable& table) const;

  RouterContext& context_;
  Shapes shapes_;
  session::Table<LspName, Psb, extensions::Hash> lsps_;
  std::vector<Shares> inbound_;  // Byun's K and V, for each upstream neighbour
  std::vector<LspName> dirty_;
  std::deque<std::pair<session::Time, LspName>> held_;
};

}  // namespace hydrant::router
