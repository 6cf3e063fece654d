// What a route of the REST API declares, and what its handler is given.
#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "controller/service/controller.hpp"
#include "northbound/access.hpp"
#include "support/http_message.hpp"

namespace hydrant::api {

struct Parameter {
  enum class Kind { flag, whole_number, text };

  std::string_view name;
  Kind kind = Kind::text;
  std::uint64_t least = 0;
  std::uint64_t most = INT64_MAX;
};

inline constexpr Parameter wait_parameter{"wait", Parameter::Kind::flag};
inline constexpr Parameter limit_parameter{"limit", Parameter::Kind::whole_number, 1, 1000};
inline constexpr std::uint64_t default_limit = 100;
inline constexpr std::chrono::seconds longest_wait{30};

// A request whose caller and query have been checked.
struct Call {
  Controller& controller;
  const http::Request& request;
  Principal principal;

  [[nodiscard]] const Caller& caller() const { return principal.caller; }
  // A {placeholder} of the path.
  [[nodiscard]] const std::string& name(std::string_view placeholder = "name") const;

  [[nodiscard]] std::optional<std::string> text(std::string_view parameter) const;
  [[nodiscard]] bool flag(std::string_view parameter) const;
  [[nodiscard]] std::optional<std::uint64_t> number(std::string_view parameter) const;
  [[nodiscard]] std::optional<std::string> header(std::string_view lower_case_name) const;

  // As it is stored.
  [[nodiscard]] NetworkPtr network() const;
  // With ?wait=true, waits for the network to carry out each of these. Returns them as they then
  // are, without those that are gone.
  [[nodiscard]] std::vector<RecordPtr> settled(std::vector<RecordPtr> records) const;
  void await(const std::vector<std::string>& vpn_names) const;
};

using Reply = Answer<http::Response>;

struct Route {
  std::string_view method;
  std::string_view path;  // under /api/v1
  Need need;
  Reply (*handle)(const Call&);
  std::vector<Parameter> parameters;
};

// An unknown parameter is refused, as a misspelt filter would otherwise pass for none.
Result<> check_query(const http::Fields& query, std::span<const Parameter> parameters);

std::vector<Route> vpn_routes();
std::vector<Route> plan_routes();
std::vector<Route> network_routes();
std::vector<Route> event_routes();

}  // namespace hydrant::api
