#include "controller/reports/plan_svg.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "controller/reports/node_positions.hpp"
#include "controller/reports/table.hpp"

namespace hydrant {
namespace {

constexpr double page_width = 1100;
constexpr double tallest_map = 800;
constexpr double margin = 70;
constexpr double header = 50;
constexpr double footer = 30;
constexpr double font_size = 12;
// The average width of a character, as a share of the font size.
constexpr double character_width = 0.62;
constexpr double bend_step = 14;

constexpr std::size_t most_nodes_uncrowded = 400;
constexpr std::size_t most_nodes_labelled = 80;
constexpr std::ptrdiff_t most_pes_labelled = 100;

constexpr std::string_view style_sheet =
    ".link{stroke:#cfd6de}.held{stroke:#1f6feb;stroke-linecap:round;opacity:.85}"
    ".short{stroke:#d1242f;stroke-dasharray:6 4}.node{fill:#8c97a3}"
    ".hub{fill:#f08c00;stroke:white;stroke-width:1.5}.spoke{fill:white;stroke:#f08c00;stroke-width:"
    "2.5}"
    "text{font-size:12px;fill:#1f2328}.heading{font-size:20px;font-weight:bold}.note{fill:#59636e}"
    ".site,.place,.rate{stroke:white;stroke-width:3;paint-order:stroke;stroke-linejoin:round}"
    ".site{font-weight:bold}.place{fill:#6e7781}.rate{fill:#0a4bb5}";

// Scales the points to the page, and returns the height that they take.
double fit_to_page(std::vector<Point>& points) {
  if (points.empty()) return 0;
  const auto [left, right] = std::ranges::minmax(points, {}, &Point::x);
  const auto [top, bottom] = std::ranges::minmax(points, {}, &Point::y);
  const double scale = std::min((page_width - 2 * margin) / std::max(right.x - left.x, 1e-9),
                                tallest_map / std::max(bottom.y - top.y, 1e-9));
  for (Point& point : points) {
    point = {page_width / 2 + (point.x - (left.x + right.x) / 2) * scale,
             header + margin + (point.y - top.y) * scale};
  }
  return (bottom.y - top.y) * scale;
}

// Places labels so that they do not overlap. A label that finds no room is left out; the tooltip
// still has its text.
class LabelPlacer {
 public:
  void keep_clear(Point centre, double radius) {
    taken_.push_back(
        {{centre.x - radius, centre.y - radius}, {centre.x + radius, centre.y + radius}});
  }

  // Tries each side of `anchor` in turn, at a distance of `gap`. With no gap, it centres the label
  // on the anchor.
  void place(Svg& svg, Point anchor, double gap, std::string_view style, std::string_view text) {
    const double width = static_cast<double>(columns_of(text)) * font_size * character_width;
    const double across = gap == 0 ? 0 : gap + width / 2;
    const double up = gap == 0 ? 0 : gap + font_size / 2;
    for (const Point shift : {Point{across, 0}, {0, -up}, {-across, 0}, {0, up}}) {
      const Point corner{anchor.x + shift.x - width / 2, anchor.y + shift.y - font_size / 2};
      const Box box{corner, {corner.x + width, corner.y + font_size}};
      if (box.least.x < 0 || box.most.x > page_width) continue;
      if (std::ranges::any_of(taken_, [&](const Box& other) { return box.overlaps(other); })) {
        continue;
      }
      taken_.push_back(box);
      svg.text({corner.x, corner.y + font_size * 0.85}, style, text);
      return;
    }
  }

 private:
  struct Box {
    Point least;
    Point most;
    [[nodiscard]] bool overlaps(const Box& other) const {
      return least.x < other.most.x && other.least.x < most.x && least.y < other.most.y &&
             other.least.y < most.y;
    }
  };

  std::vector<Box> taken_;
};

}  // namespace

// Draws a PlanPicture, and can be used only once. A backbone with many nodes gets smaller marks and
// fewer labels.
class PlanPicture::Painter {
 public:
  Painter(const PlanPicture& picture, std::string_view heading, std::string_view note)
      : picture_(picture),
        topology_(picture.topology_),
        points_(node_positions(topology_)),
        height_(fit_to_page(points_) + header + 2 * margin + footer),
        is_crowded_(points_.size() > most_nodes_uncrowded),
        svg_({page_width, height_}, heading, style_sheet) {
    svg_.text({24, 34}, "heading", heading);
    svg_.text({24, 54}, "note", note);
    for (const Bandwidth rate : picture.reserved_) largest_ = std::max(largest_, rate);
    // Parallel links bend to alternate sides, each pair further out than the last.
    std::map<std::pair<NodeId, NodeId>, int> parallels;
    for (const Link& link : topology_.links()) {
      const int earlier = parallels[std::minmax(link.a, link.b)]++;
      const int rank = (earlier + 1) / 2;
      const int side = (earlier % 2 == 0) == (link.a < link.b) ? 1 : -1;
      bends_.push_back(bend_step * rank * side);
    }
  }

  std::string paint() {
    draw_links();
    draw_nodes();
    label_sites();
    if (!is_crowded_) label_links_and_nodes();
    draw_legend();
    return svg_.document();
  }

 private:
  [[nodiscard]] Point at(NodeId node) const { return points_[node.value()]; }
  [[nodiscard]] Bandwidth reserved_on(ArcId arc) const { return picture_.reserved_[arc.value()]; }
  // Returns the reservation in the busier direction.
  [[nodiscard]] Bandwidth reserved_on(LinkId link) const {
    return std::max(reserved_on(forward_arc(link)), reserved_on(opposite(forward_arc(link))));
  }
  [[nodiscard]] double thickest() const { return is_crowded_ ? 7 : 13; }
  [[nodiscard]] double site_radius() const { return is_crowded_ ? 3.5 : 8; }

  void draw(LinkId id, std::string_view style, double width, std::string_view tooltip) {
    const Link& link = topology_.link(id);
    svg_.line(at(link.a), at(link.b), style, width, bends_[id.value()], tooltip);
  }

  void draw_links() {
    for (const LinkId id : topology_.link_ids()) draw(id, "link", 1, topology_.link(id).name);
    for (const LinkId id : topology_.link_ids()) {
      const Link& link = topology_.link(id);
      if (!reserved_on(id).is_zero()) {
        draw(id, "held", std::max(1.5, thickest() * reserved_on(id).mbps() / largest_.mbps()),
             fmt::format("{}: {} Mbit/s toward {}, {} toward {}", link.name,
                         mbps_text(reserved_on(forward_arc(id))), topology_.node(link.b).name,
                         mbps_text(reserved_on(opposite(forward_arc(id)))),
                         topology_.node(link.a).name));
      }
      if (picture_.is_bottleneck_[id.value()]) draw(id, "short", 3, link.name + ": bottleneck");
    }
  }

  void draw_nodes() {
    for (const NodeId node : topology_.node_ids()) {
      svg_.circle(at(node), is_crowded_ ? 1 : 2.5, "node", topology_.node(node).name);
    }
    for (const NodeId node : topology_.node_ids()) {
      if (picture_.sites_[node.value()].empty()) continue;
      svg_.circle(at(node), site_radius(), picture_.has_hub_[node.value()] ? "hub" : "spoke",
                  label_of(node));
      labels_.keep_clear(at(node), site_radius());
    }
  }

  [[nodiscard]] std::string label_of(NodeId node) const {
    const std::vector<std::string>& sites = picture_.sites_[node.value()];
    const std::string& place = topology_.node(node).name;
    if (sites.size() > 2) return fmt::format("{} sites ({})", sites.size(), place);
    if (sites.size() == 2) return fmt::format("{}, {} ({})", sites[0], sites[1], place);
    return sites[0] == place ? place : fmt::format("{} ({})", sites[0], place);
  }

  void label_sites() {
    const auto& sites = picture_.sites_;
    const auto pes = std::ranges::count_if(sites, [](const auto& here) { return !here.empty(); });
    if (pes > most_pes_labelled) return;
    for (const NodeId node : topology_.node_ids()) {
      if (sites[node.value()].empty()) continue;
      labels_.place(svg_, at(node), site_radius() + 3, "site", label_of(node));
    }
  }

  void label_links_and_nodes() {
    for (const LinkId id : topology_.link_ids()) {
      if (reserved_on(id).is_zero()) continue;
      const Point a = at(topology_.link(id).a);
      const Point b = at(topology_.link(id).b);
      const Point middle{(a.x + b.x) / 2, (a.y + b.y) / 2};
      labels_.place(svg_, middle, 0, "rate", number_text(reserved_on(id).mbps()));
    }
    if (points_.size() > most_nodes_labelled) return;
    for (const NodeId node : topology_.node_ids()) {
      if (!picture_.sites_[node.value()].empty()) continue;
      labels_.place(svg_, at(node), 7, "place", topology_.node(node).name);
    }
  }

  void draw_legend() {
    const double y = height_ - footer;
    svg_.circle({32, y}, 7, "hub");
    svg_.text({46, y + 4}, "note", "hub site");
    svg_.circle({130, y}, 6, "spoke");
    svg_.text({144, y + 4}, "note", "spoke site");
    if (picture_.refused_ > 0) {
      svg_.line({page_width - 140, y}, {page_width - 104, y}, "short", 3);
      svg_.text({page_width - 94, y + 4}, "note", "bottleneck");
    }
    if (largest_.is_zero()) return;
    svg_.line({240, y}, {276, y}, "held", thickest());
    svg_.text({292, y + 4}, "note",
              number_text(largest_.mbps()) + " Mbit/s reserved, in the busier direction");
  }

  const PlanPicture& picture_;
  const Topology& topology_;
  std::vector<Point> points_;
  double height_;
  bool is_crowded_;
  Svg svg_;
  LabelPlacer labels_;
  Bandwidth largest_;          // the largest reservation on any arc
  std::vector<double> bends_;  // how far each link is curved, indexed by LinkId
};

PlanPicture::PlanPicture(const Topology& topology)
    : topology_(topology),
      reserved_(topology.arc_ids().size()),
      is_bottleneck_(topology.links().size()),
      sites_(topology.nodes().size()),
      has_hub_(topology.nodes().size()) {}

void PlanPicture::add(const Vpn& vpn, const Plan& plan) {
  add_sites(vpn);
  for (const auto& [lane, rate] : plan.reservations) {
    reserved_[topology_.lane(lane).arc.value()] += rate;
  }
  ++admitted_;
  cost_ += plan.cost;
  last_outcome_ = fmt::format("{}, cost {}", name_of(vpn.model), number_text(plan.cost));
}

void PlanPicture::add(const Vpn& vpn, const Refusal& refusal) {
  add_sites(vpn);
  for (const Bottleneck& each : refusal.bottlenecks) {
    is_bottleneck_[link_of(each.arc).value()] = true;
  }
  ++refused_;
  last_outcome_ = "refused: " + refusal.reason.substr(0, refusal.reason.find(". No plan"));
}

void PlanPicture::add_sites(const Vpn& vpn) {
  last_name_ = vpn.name;
  for (const Site& site : vpn.sites) {
    sites_[site.pe.value()].push_back(site.name);
    if (site.role == SiteRole::hub) has_hub_[site.pe.value()] = true;
  }
}

std::string PlanPicture::svg() const {
  const std::string where = topology_.name().empty() ? "" : " on " + topology_.name();
  if (admitted_ + refused_ == 1) return Painter(*this, last_name_ + where, last_outcome_).paint();
  return Painter(*this, fmt::format("{} VPNs{}", admitted_ + refused_, where),
                 fmt::format("{} admitted at a cost of {}; {} refused", admitted_,
                             number_text(cost_), refused_))
      .paint();
}

}  // namespace hydrant
