// What a route of the REST API declares, and what its handler is given.
#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "controller/controller.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"
#include "controller/vpn_status.hpp"
#include "northbound/access.hpp"
#include "support/http/message.hpp"

namespace hydrant::api {

struct Parameter {
  enum class Kind { flag, whole_number, text, repeated_text };

  std::string_view name;
  Kind kind = Kind::text;
  std::uint64_t least = 0;
  std::uint64_t most = INT64_MAX;
  std::span<const std::string_view> choices;  // if there are any, the text is one of them
};

inline constexpr Parameter wait_parameter{"wait", Parameter::Kind::flag};
inline constexpr Parameter limit_parameter{"limit", Parameter::Kind::whole_number, 1, 1000};
inline constexpr Parameter routes_parameter{"routes", Parameter::Kind::flag};
inline constexpr Parameter name_parameter{"name"};
inline constexpr Parameter site_pe_parameter{"site_pe", Parameter::Kind::repeated_text};
inline constexpr std::uint64_t default_limit = 100;
inline constexpr std::chrono::seconds longest_wait{30};

struct Context;

// A request whose caller and query have been checked.
struct Call {
  Controller& controller;
  const http::Request& request;
  Principal principal;
  Context& context;

  [[nodiscard]] const Caller& caller() const { return principal.caller; }
  // A {placeholder} of the path.
  [[nodiscard]] const std::string& path_value(std::string_view placeholder = "name") const;

  [[nodiscard]] std::optional<std::string> text(std::string_view parameter) const;
  [[nodiscard]] bool flag(std::string_view parameter) const;
  [[nodiscard]] std::optional<std::uint64_t> number(std::string_view parameter) const;
  [[nodiscard]] std::optional<std::string> header(std::string_view lower_case_name) const;
  // Whether the Accept header has this in it.
  [[nodiscard]] bool accepts(std::string_view type) const;

  // The VPN that the path names, as it is stored.
  [[nodiscard]] Result<RecordPtr> vpn() const;
  // The VPNs of the body, with ?name and ?site_pe. With `replaced`, it must hold just that one.
  [[nodiscard]] Result<VpnFile> vpns_in_body(const Topology& topology,
                                             const Vpn* replaced = nullptr) const;

  // As it is stored.
  [[nodiscard]] NetworkPtr network() const;
  // With ?wait=true, waits for the network to carry out each of these. Returns them as they then
  // are, without those that are gone.
  [[nodiscard]] std::vector<RecordPtr> wait_if_asked(std::vector<RecordPtr> records) const;
  void wait_for_names_if_asked(const std::vector<std::string>& vpn_names) const;
};

using Reply = ChangeResult<http::Response>;

struct Route {
  std::string_view method;
  std::string_view path;  // under /api/v1
  Requirement requirement;
  Reply (*handle)(const Call&);
  std::vector<Parameter> parameters;

  [[nodiscard]] bool changes_state() const {
    return method != "GET" && requirement.role != Role::viewer;
  }
};

// An unknown parameter is refused, as a misspelt filter would otherwise pass for none.
Result<> check_query(const http::Query& query, std::span<const Parameter> parameters);
std::optional<std::uint64_t> as_number(std::string_view text);

std::vector<Route> vpn_routes();
std::vector<Route> usage_routes();
std::vector<Route> plan_routes();
std::vector<Route> network_routes();
std::vector<Route> orphan_routes();
std::vector<Route> event_routes();
std::vector<Route> report_routes();
std::vector<Route> export_routes();
std::vector<Route> token_routes();

}  // namespace hydrant::api
