// Reads one or more VPNs from a CSV table with one row for each site.
#include <array>
#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "controller/formats/text/csv_table.hpp"
#include "controller/formats/text/formula_guard.hpp"
#include "controller/formats/vpn/vpn_formats.hpp"
#include "controller/formats/vpn/vpn_merge.hpp"
#include "controller/formats/vpn/vpn_rules.hpp"

namespace hydrant::formats {
namespace {

enum class SiteColumn {
  vpn,
  site,
  pe,
  send,
  receive,
  role,
  max_send,
  max_receive,
  model,
  customer
};

constexpr std::array site_fields{
    FieldSpec{"vpn", "vpn vpnname vpnid vrf"},
    site_field,
    FieldSpec{"pe", "pe pename perouter router node pop", FieldType::text, true},
    send_field,
    receive_field,
    FieldSpec{"role", "role siterole"},
    FieldSpec{"max_send_mbps", "maxsend", FieldType::rate},
    FieldSpec{"max_receive_mbps", "maxreceive", FieldType::rate},
    FieldSpec{"model", "model"},
    FieldSpec{"customer", "customer customername"}};

// Reads a name. Hydrant's export puts an apostrophe before a name that looks like a spreadsheet
// formula, and this function removes it.
std::string name_in(const Cell& cell) {
  return cell.unwrap(checked_name(unguard_formulas(cell.text())));
}

// Reads one table of sites. The rows of a VPN need not be adjacent, and the VPNs keep the order in
// which they first appear.
class SitesReader {
 public:
  SitesReader(std::string_view text, const Topology& topology, const VpnOptions& options)
      : table_(text, site_fields,
               "cannot tell the format: a VPN is JSON, L3SM, or a CSV with a header such as "
               "vpn,site,pe,send_mbps,receive_mbps",
               file_.notes),
        names_(topology),
        default_name_(options.name.value_or(options.default_name)),
        replaced_(options.replaced) {}

  VpnFile read() && {
    if (!table_.has(SiteColumn::vpn) && !checked_name(default_name_)) {
      table_.line().invalid("the header has no column 'vpn', and nothing else names the VPN");
    }
    while (table_.next_row()) {
      VpnRows& vpn = vpn_of_row();
      read_shared_cells(vpn);
      table_.line().unwrap(vpn.builder.add(read_site()));
    }
    if (vpns_.empty()) table_.line().invalid("the table has no sites below its header");
    if (replaced_ != nullptr) {
      keep_omitted_settings(*replaced_, omitted_settings(vpns_.front()), vpns_.front().builder.vpn,
                            file_.notes);
    }
    for (VpnRows& vpn : vpns_) file_.vpns.push_back(std::move(vpn.builder.vpn));
    if (!lookalikes_.empty()) {
      file_.notes.push_back("kept as VPNs of their own, though spelled like earlier ones: " +
                            quote_list(lookalikes_));
    }
    file_.is_list = vpns_.size() > 1;
    return std::move(file_);
  }

 private:
  struct VpnRows {
    VpnBuilder builder;
    bool has_model = false;
  };

  // Returns the settings that the table leaves out. A role or a maximum is left out only if its
  // whole column is missing. An empty cell means that the site is a hub, or that its hose is fixed.
  [[nodiscard]] OmittedSettings omitted_settings(const VpnRows& rows) const {
    return {.customer = rows.builder.vpn.customer.empty(),
            .model = !rows.has_model,
            .constraints = true,
            .roles = !table_.has(SiteColumn::role),
            .max_send = !table_.has(SiteColumn::max_send),
            .max_receive = !table_.has(SiteColumn::max_receive),
            .outer_spaces = true};
  }

  // Returns the VPN that the current row belongs to, and creates it at its first row.
  VpnRows& vpn_of_row() {
    const std::string name =
        table_.has(SiteColumn::vpn) ? name_in(table_.get(SiteColumn::vpn)) : default_name_;
    const auto [found, is_new] = positions_.try_emplace(name, vpns_.size());
    if (!is_new) return vpns_[found->second];

    table_.line().unwrap(check_vpn_count(vpns_.size() + 1));
    if (!loose_names_.insert(loose_key(name)).second) lookalikes_.push_back(name);
    return vpns_.emplace_back(VpnRows{.builder = {.vpn = {.name = name}}});
  }

  // Reads the model and the customer, which belong to the whole VPN. Any row of the VPN may give
  // them, but all rows that give a value must give the same one.
  void read_shared_cells(VpnRows& rows) {
    Vpn& vpn = rows.builder.vpn;
    if (const auto cell = table_.find(SiteColumn::model)) {
      const Model model = cell->unwrap(parse_model(cell->text()));
      if (rows.has_model && model != vpn.model) {
        cell->invalid("an earlier row of this VPN has '{}'", name_of(vpn.model));
      }
      rows.has_model = true;
      vpn.model = model;
    }
    if (const auto cell = table_.find(SiteColumn::customer)) {
      std::string customer = name_in(*cell);
      if (!vpn.customer.empty() && vpn.customer != customer) {
        cell->invalid("an earlier row of this VPN has {}", quote(vpn.customer));
      }
      vpn.customer = std::move(customer);
    }
  }

  Site read_site() {
    const Cell pe = table_.get(SiteColumn::pe);
    Site site{.name = name_in(table_.get(SiteColumn::site)),
              .pe = pe.unwrap(names_.pe(unguard_formulas(pe.text()))),
              .send = table_.get(SiteColumn::send).rate(),
              .receive = table_.get(SiteColumn::receive).rate()};
    if (const auto role = table_.find(SiteColumn::role)) {
      site.role = role->unwrap(parse_site_role(role->text()));
    }
    const auto max_send = table_.find(SiteColumn::max_send);
    const auto max_receive = table_.find(SiteColumn::max_receive);
    if (max_send || max_receive) {
      site.dynamic = {max_send ? max_send->rate() : site.send,
                      max_receive ? max_receive->rate() : site.receive};
    }
    return site;
  }

  VpnFile file_;
  CsvTable table_;
  TopologyNames names_;
  std::string default_name_;
  const Vpn* replaced_;
  std::deque<VpnRows> vpns_;
  // Each VPN's position in `vpns_`, keyed by the VPN's name.
  std::unordered_map<std::string, std::size_t> positions_;
  std::unordered_set<std::string> loose_names_;
  std::vector<std::string> lookalikes_;  // names with the same `loose_key` as an earlier VPN's
};

}  // namespace

VpnFile read_sites_csv(std::string_view text, const Topology& topology, const VpnOptions& options) {
  return SitesReader(text, topology, options).read();
}

}  // namespace hydrant::formats
