#include "northbound/route.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "controller/formats/text/names.hpp"

namespace hydrant::api {
namespace {

template <typename Fields>
std::optional<std::string> value_in(const Fields& fields, std::string_view key) {
  const auto found = fields.find(key);
  return found == fields.end() ? std::nullopt : std::optional(found->second);
}

std::optional<bool> as_flag(std::string_view text) {
  if (text.empty() || text == "true" || text == "True" || text == "1") return true;
  if (text == "false" || text == "False" || text == "0") return false;
  return std::nullopt;
}

Result<> check_value(const Parameter& parameter, const std::string& text) {
  if (parameter.kind == Parameter::Kind::flag && !as_flag(text)) {
    return fail(ErrorKind::malformed, "query: {} is 'true' or 'false', not '{}'", parameter.name,
                text);
  }
  if (!parameter.choices.empty() && std::ranges::count(parameter.choices, text) == 0) {
    return fail(ErrorKind::invalid, "query: {} is '{}', not '{}'", parameter.name,
                fmt::join(parameter.choices, "' or '"), text);
  }
  if (parameter.kind != Parameter::Kind::whole_number) return {};
  const std::optional<std::uint64_t> number = as_number(text);
  if (number && *number >= parameter.least && *number <= parameter.most) return {};
  return fail(number ? ErrorKind::invalid : ErrorKind::malformed,
              "query: {} is a whole number from {} to {}, not '{}'", parameter.name,
              parameter.least, parameter.most, text);
}

}  // namespace

std::optional<std::uint64_t> as_number(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

Result<> check_query(const http::Query& query, std::span<const Parameter> parameters) {
  for (const auto& [name, text] : query) {
    const auto parameter = std::ranges::find(parameters, name, &Parameter::name);
    if (parameter == parameters.end()) {
      std::vector<std::string_view> known;
      for (const Parameter& each : parameters) known.push_back(each.name);
      return fail(ErrorKind::invalid, "query: unknown parameter '{}'{}", name,
                  formats::suggestion(name, known));
    }
    if (parameter->kind != Parameter::Kind::repeated_text && query.count(name) > 1) {
      return fail(ErrorKind::invalid, "query: {} is given twice", name);
    }
    if (Result<> checked = check_value(*parameter, text); !checked) return checked;
  }
  return {};
}

const std::string& Call::path_value(std::string_view placeholder) const {
  return request.names.find(placeholder)->second;
}

std::optional<std::string> Call::text(std::string_view parameter) const {
  return value_in(request.query, parameter);
}

bool Call::flag(std::string_view parameter) const {
  return as_flag(text(parameter).value_or("false")).value_or(false);
}

std::optional<std::uint64_t> Call::number(std::string_view parameter) const {
  return as_number(text(parameter).value_or(""));
}

std::optional<std::string> Call::header(std::string_view lower_case_name) const {
  return value_in(request.headers, lower_case_name);
}

bool Call::accepts(std::string_view type) const {
  return header("accept").value_or("").find(type) != std::string::npos;
}

Result<RecordPtr> Call::vpn() const {
  return controller.state_manager.read([&](const CommittedState& committed) {
    return look_up(committed.inventory, {caller(), path_value()});
  });
}

Result<VpnFile> Call::vpns_in_body(const Topology& topology, const Vpn* replaced) const {
  std::vector<std::string> pairs;
  for (const auto& [key, value] : request.query) {
    if (key == site_pe_parameter.name) pairs.push_back(value);
  }
  auto site_pes = read_site_pes(pairs);
  if (!site_pes) return fail(ErrorKind::invalid, "query: site_pe: {}", site_pes.error().message);
  VpnOptions options{.default_name = text(name_parameter.name).value_or(""),
                     .site_pes = std::move(*site_pes)};
  if (replaced != nullptr) {
    options.name = replaced->name;
    options.replaced = replaced;
  }
  return read_vpns(request.body, topology, options);
}

NetworkPtr Call::network() const {
  return controller.state_manager.read(
      [](const CommittedState& committed) { return committed.inventory.network(); });
}

std::vector<RecordPtr> Call::wait_if_asked(std::vector<RecordPtr> records) const {
  if (!flag(wait_parameter.name)) return records;
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline = Clock::now() + longest_wait;
  for (RecordPtr& record : records) {
    record = controller.provisioning.await(
        *record, std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()));
  }
  std::erase(records, nullptr);
  return records;
}

void Call::wait_for_names_if_asked(const std::vector<std::string>& vpn_names) const {
  std::vector<RecordPtr> records;
  controller.state_manager.read([&](const CommittedState& committed) {
    for (const std::string& name : vpn_names) {
      if (RecordPtr record = committed.inventory.find(name)) records.push_back(std::move(record));
    }
  });
  std::ignore = wait_if_asked(std::move(records));
}

}  // namespace hydrant::api
