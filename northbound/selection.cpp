#include "northbound/selection.hpp"

#include <nlohmann/json.hpp>

#include "controller/formats/text/names.hpp"
#include "northbound/redaction.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

using Filter = std::function<bool(const VpnRecord&)>;

Result<Filter> pe_filter(const Topology& topology, const std::string& name) {
  const std::optional<NodeId> pe = topology.find_node(name);
  if (!pe) {
    return fail(ErrorKind::invalid, "query: unknown PE '{}'{}", name,
                formats::suggestion(name, formats::names_of(topology.nodes())));
  }
  return [pe](const VpnRecord& record) {
    return std::ranges::count(record.vpn().sites, *pe, &Site::pe) > 0;
  };
}

Result<Filter> link_filter(const Caller& caller, const Topology& topology,
                           const std::string& name) {
  if (is_customer(caller)) {
    return fail(ErrorKind::forbidden, "query: a customer's token cannot filter by link");
  }
  const Result<LinkId> link = link_named(topology, name);
  if (!link) return fail(ErrorKind::invalid, "query: {}", link.error().message);
  return [id = *link](const VpnRecord& record) {
    return !on_link(*record.topology, record.booking, id).empty();
  };
}

Filter search_filter(const std::string& text) {
  return [key = formats::loose_key(text)](const VpnRecord& record) {
    const auto holds = [&](const std::string& name) {
      return formats::loose_key(name).find(key) != std::string::npos;
    };
    return holds(record.name()) || holds(record.vpn().customer);
  };
}

// Returns the filter for one of the `filter_parameters`. The final `return` handles ?customer.
Result<Filter> filter_for(const Call& call, const StatusView& statuses, const Topology& topology,
                          std::string_view parameter, const std::string& value) {
  if (parameter == "pe") return pe_filter(topology, value);
  if (parameter == "link") return link_filter(call.caller(), topology, value);
  if (parameter == "search") return search_filter(value);
  if (parameter == "state") {
    return [&statuses, value](const VpnRecord& record) {
      return name_of(statuses.state_of(record)) == value;
    };
  }
  if (parameter == "unconfirmed") {
    return [&statuses, is_wanted = call.flag(parameter)](const VpnRecord& record) {
      return statuses.of(record).unconfirmed_since.has_value() == is_wanted;
    };
  }
  return [value](const VpnRecord& record) { return record.vpn().customer == value; };
}

}  // namespace

std::vector<Parameter> filter_parameters(std::initializer_list<Parameter> more) {
  static const auto states = [] {
    std::vector<std::string_view> names(all_vpn_states.size());
    std::ranges::transform(all_vpn_states, names.begin(), [](auto each) { return name_of(each); });
    return names;
  }();
  std::vector<Parameter> parameters{{.name = "state", .choices = states},
                                    {"unconfirmed", Parameter::Kind::flag},
                                    {"pe"},
                                    {"link"},
                                    {"customer"},
                                    {"search"}};
  parameters.insert(parameters.end(), more);
  return parameters;
}

Result<std::vector<RecordPtr>> select_vpns(const Call& call, const StatusView& statuses) {
  NetworkPtr network;
  std::vector<RecordPtr> records =
      call.controller.state_manager.read([&](const CommittedState& committed) {
        network = committed.inventory.network();
        return select(committed.inventory.vpns(),
                      [&](const VpnRecord& each) { return call.caller().sees(each); });
      });
  for (const Parameter& parameter : filter_parameters()) {
    const std::optional<std::string> value = call.text(parameter.name);
    if (!value) continue;
    const Result<Filter> passes =
        filter_for(call, statuses, network->topology(), parameter.name, *value);
    if (!passes) return pass_on(passes);
    std::erase_if(records, [&](const RecordPtr& record) { return !(*passes)(*record); });
  }
  return records;
}

Result<std::vector<RecordPtr>> select_page(const Call& call, const StatusView& statuses) {
  const auto is_given = [&](const Parameter& filter) { return call.text(filter.name).has_value(); };
  if (std::ranges::any_of(filter_parameters(), is_given)) return select_vpns(call, statuses);

  const std::size_t limit = call.number(limit_parameter.name).value_or(default_limit);
  return call.controller.state_manager.read([&](const CommittedState& committed) {
    const Inventory::ByName& all = committed.inventory.vpns();
    std::vector<RecordPtr> records;
    auto next = all.upper_bound(call.text(after_parameter.name).value_or(""));
    // One record beyond the limit tells the PageWriter that there is a further page.
    for (; next != all.end() && records.size() <= limit; ++next) {
      if (call.caller().sees(*next->second)) records.push_back(next->second);
    }
    return records;
  });
}

Result<LinkId> link_named(const Topology& topology, const std::string& name) {
  if (const std::optional<LinkId> link = topology.find_link(name)) return *link;
  return fail(ErrorKind::not_found, "there is no link '{}'{}", name,
              formats::suggestion(name, formats::names_of(topology.links())));
}

Reservations on_link(const Topology& topology, const Reservations& reservations, LinkId link) {
  Reservations found;
  for (const Reservation& each : reservations) {
    if (link_of(topology.lane(each.lane).arc) == link) found.push_back(each);
  }
  return found;
}

// Each item is turned into text at once, because a tree of JSON values takes ten times the memory.
http::Response PageWriter::write(const Call& call, const std::vector<RecordPtr>& records) const {
  const std::size_t limit = call.number(limit_parameter.name).value_or(default_limit);
  auto next = std::ranges::upper_bound(records, call.text(after_parameter.name).value_or(""), {},
                                       &VpnRecord::name);
  std::string text = R"({"items":[)";
  for (std::size_t count = 0; next != records.end() && count < limit; ++count) {
    if (is_full && is_full()) break;
    if (count > 0) text += ',';
    text += json_text(view(**next));
    ++next;
  }
  text += R"(],"next":)" + (next == records.end() ? "null" : json_text((*std::prev(next))->name()));
  if (has_total) text += fmt::format(R"(,"total":{})", records.size());
  return {.body = std::move(text) + '}'};
}

}  // namespace hydrant::api
