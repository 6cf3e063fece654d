#include "northbound/api.hpp"

#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

std::optional<Principal> caller_of(const http::Request& request, const Access& access) {
  const auto header = request.headers.find("authorization");
  return header == request.headers.end() ? std::nullopt : access.identify(header->second);
}

// Where to take a change that a standby turned away.
std::string leader_for(const Denial& denial, const Journal& journal) {
  if (denial.error.kind != ErrorKind::unavailable) return "";
  return journal.read([](const Durable& durable) {
    return durable.outage || durable.leadership.term ? "" : durable.leadership.leader;
  });
}

http::Response answer(const Route& route, const Call& call) {
  const Result<> checked = call.principal.meets(route.need).and_then([&] {
    return check_query(call.request.query, route.parameters);
  });
  Reply reply = checked ? route.handle(call) : pass_on(checked);
  if (reply) return std::move(*reply);
  return problem_of(reply.error(), leader_for(reply.error(), call.controller.journal));
}

}  // namespace

void mount(http::Server& server, Controller& controller, const Access& access) {
  // A stranger is turned away before the body is read, and learns nothing of the routes.
  server.guard([&](const http::Request& request) -> std::optional<http::Response> {
    if (!request.path.starts_with("/api/") || caller_of(request, access)) return std::nullopt;
    return http::unauthorized(request);
  });

  for (const auto& group : {vpn_routes(), plan_routes(), network_routes(), event_routes()}) {
    for (const Route& route : group) {
      server.route(std::string(route.method), fmt::format("/api/v1{}", route.path),
                   [&, route](const http::Request& request) {
                     const std::optional<Principal> principal = caller_of(request, access);
                     if (!principal) return http::unauthorized(request);
                     return answer(route, {controller, request, *principal});
                   });
    }
  }
  server.route("GET", "/healthz",
               [](const http::Request&) { return http::Response{.body = R"({"status":"ok"})"}; });
}

}  // namespace hydrant::api
