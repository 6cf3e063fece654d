#include "northbound/api.hpp"

#include "controller/reports/plan_json.hpp"
#include "northbound/context.hpp"
#include "northbound/open_routes.hpp"
#include "northbound/redaction.hpp"
#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

std::optional<Principal> caller_of(const http::Request& request, const Access& access) {
  const auto header = request.headers.find("authorization");
  return header == request.headers.end() ? std::nullopt : access.identify(header->second);
}

// Returns the leader's address if the request was rejected because this controller is a standby.
// Otherwise it returns an empty string.
std::string leader_for(const Rejection& rejection, const StateManager& state_manager) {
  if (rejection.error.kind != ErrorKind::unavailable) return "";
  return state_manager.read([](const CommittedState& committed) {
    return committed.outage || committed.leadership.term ? "" : committed.leadership.leader;
  });
}

Reply check_and_handle(const Route& route, const Call& call) {
  Result<> checked = call.principal.meets(route.requirement);
  if (checked) checked = check_query(call.request.query, route.parameters);
  if (checked && route.changes_state()) checked = call.controller.state_manager.check_not_hung();
  if (!checked) return pass_on(checked);
  return route.handle(call);
}

// Serves the call. A rejection becomes a problem response, redacted for the caller.
http::Response respond(const Route& route, const Call& call) {
  Reply reply = check_and_handle(route, call);
  if (reply) return std::move(*reply);

  const Rejection& rejection = reply.error();
  if (rejection.refused) {
    call.context.metrics.count_refusal(name_of(rejection.refused->refusal.obstacle));
  }
  return problem_of(redact_for(call.caller(), rejection),
                    leader_for(rejection, call.controller.state_manager));
}

http::Server::Handler handler_of(Route route, Controller& controller,
                                 std::shared_ptr<Context> context) {
  return [&controller, route = std::move(route),
          context = std::move(context)](const http::Request& request) {
    const std::optional<Principal> principal = caller_of(request, context->access);
    if (!principal) return http::unauthorized(request);
    http::Response response = respond(route, {controller, request, *principal, *context});
    response.headers.emplace("Cache-Control", "no-store");
    context->metrics.count_request(route.method, route.path, response.status);
    return response;
  };
}

Reply scrape(const Call& call) {
  return http::Response{.body = call.context.metrics.text(),
                        .content_type = "text/plain; version=0.0.4; charset=utf-8"};
}

}  // namespace

void mount(http::Server& server, Controller& controller, const Access& access) {
  // A request without a valid token is refused before its body is read, and learns nothing about
  // which routes exist.
  server.guard([&](const http::Request& request) -> std::optional<http::Response> {
    if (!request.path.starts_with("/api/") || caller_of(request, access)) return std::nullopt;
    return http::unauthorized(request);
  });

  const auto context = std::make_shared<Context>(controller, access);
  for (const auto& group :
       {vpn_routes(), plan_routes(), network_routes(), orphan_routes(), event_routes(),
        report_routes(), export_routes(), token_routes(), usage_routes()}) {
    for (const Route& route : group) {
      server.route(std::string(route.method), fmt::format("/api/v1{}", route.path),
                   handler_of(route, controller, context));
    }
  }
  const Route metrics{"GET", "/metrics", {Role::viewer, true}, scrape};
  server.route("GET", metrics.path, handler_of(metrics, controller, context));
  mount_open_routes(server, controller.state_manager);
}

}  // namespace hydrant::api
