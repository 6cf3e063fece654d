// The types with which a route of the REST API is declared and handled. Each *_routes.cpp file
// returns a table of routes, and api.cpp adds them to the server.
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

// A query parameter that a route accepts. `check_query` enforces it before the handler runs.
struct Parameter {
  enum class Kind { flag, whole_number, text, repeated_text };

  std::string_view name;
  Kind kind = Kind::text;
  // A whole number must be between `least` and `most`, inclusive.
  std::uint64_t least = 0;
  std::uint64_t most = INT64_MAX;
  std::span<const std::string_view> choices;  // if not empty, the values that are allowed
};

inline constexpr Parameter wait_parameter{"wait", Parameter::Kind::flag};
inline constexpr Parameter limit_parameter{"limit", Parameter::Kind::whole_number, 1, 1000};
inline constexpr Parameter routes_parameter{"routes", Parameter::Kind::flag};
inline constexpr Parameter name_parameter{"name"};
inline constexpr Parameter site_pe_parameter{"site_pe", Parameter::Kind::repeated_text};
inline constexpr std::uint64_t default_limit = 100;      // a page's size if ?limit is absent
inline constexpr std::chrono::seconds longest_wait{30};  // the longest that ?wait=true may block

struct Context;

// A request as a handler receives it, with helpers to read it. Its caller and its query have
// already been checked.
struct Call {
  Controller& controller;
  const http::Request& request;
  Principal principal;
  Context& context;

  [[nodiscard]] const Caller& caller() const { return principal.caller; }
  // Returns the value of a {placeholder} in the route's path.
  [[nodiscard]] const std::string& path_value(std::string_view placeholder = "name") const;

  // These three return a query parameter. A flag that is absent is false.
  [[nodiscard]] std::optional<std::string> text(std::string_view parameter) const;
  [[nodiscard]] bool flag(std::string_view parameter) const;
  [[nodiscard]] std::optional<std::uint64_t> number(std::string_view parameter) const;
  [[nodiscard]] std::optional<std::string> header(std::string_view lower_case_name) const;
  // Returns whether the Accept header contains this text.
  [[nodiscard]] bool accepts(std::string_view type) const;

  // Returns the committed record of the VPN that the path names, if the caller may see it.
  [[nodiscard]] Result<RecordPtr> vpn() const;
  // Parses the VPNs in the request's body, applying ?name and ?site_pe. If `replaced` is given, the
  // body must describe only that VPN.
  [[nodiscard]] Result<VpnFile> vpns_in_body(const Topology& topology,
                                             const Vpn* replaced = nullptr) const;

  // Returns the committed network.
  [[nodiscard]] NetworkPtr network() const;
  // With ?wait=true, waits up to `longest_wait` for the routers to finish changing these VPNs. It
  // then returns their latest records, leaving out the VPNs that were deleted. Without ?wait=true,
  // it returns `records` unchanged.
  [[nodiscard]] std::vector<RecordPtr> wait_if_asked(std::vector<RecordPtr> records) const;
  // Like `wait_if_asked`, but takes the names of the VPNs and returns nothing.
  void wait_for_names_if_asked(const std::vector<std::string>& vpn_names) const;
};

using Reply = ChangeResult<http::Response>;

// One method and path of the API.
struct Route {
  std::string_view method;
  std::string_view path;  // relative to /api/v1
  Requirement requirement;
  Reply (*handle)(const Call&);
  std::vector<Parameter> parameters;

  // The routes that are open to a viewer change nothing, even those that use POST, such as /plans.
  [[nodiscard]] bool changes_state() const {
    return method != "GET" && requirement.role != Role::viewer;
  }
};

// Checks a query against a route's parameters. An unknown parameter is an error, because a misspelt
// filter would otherwise be silently ignored.
Result<> check_query(const http::Query& query, std::span<const Parameter> parameters);
// Parses a whole decimal number. Returns nothing if the text is anything else.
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
