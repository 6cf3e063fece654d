#include "northbound/open_routes.hpp"

#include <algorithm>

#include "support/embedded.hpp"

namespace hydrant::api {

std::span<const EmbeddedFile> openapi_files();
std::span<const EmbeddedFile> reference_files();

namespace {

// This route needs no token, so it does not quote the database's error, which may name hosts.
http::Response readiness(const StateManager& state_manager) {
  if (!state_manager.is_store_up()) return http::problem(503, "the database takes no changes");
  if (!state_manager.term()) return http::problem(503, "this controller is a standby");
  return {.body = R"({"status":"ready"})"};
}

http::Response reference_file(std::string_view name, std::string content_type) {
  const auto file = std::ranges::find(reference_files(), name, &EmbeddedFile::path);
  return {.body = std::string(file->bytes),
          .content_type = std::move(content_type) + "; charset=utf-8",
          .headers = {{"Content-Security-Policy",
                       "default-src 'self'; img-src data:; frame-ancestors 'none'"}}};
}

}  // namespace

void mount_open_routes(http::Server& server, const StateManager& state_manager) {
  const auto serve = [&](std::string_view path, const http::Response& response) {
    server.route("GET", path, [response](const http::Request& /*any*/) { return response; });
  };
  serve("/healthz", {.body = R"({"status":"ok"})"});
  serve("/openapi.json", {.body = std::string(openapi_files().front().bytes)});
  serve("/docs", reference_file("index.html", "text/html"));
  serve("/docs/reference.js", reference_file("reference.js", "text/javascript"));
  serve("/docs/reference.css", reference_file("reference.css", "text/css"));
  server.route("GET", "/readyz",
               [&state_manager](const http::Request& /*any*/) { return readiness(state_manager); });
}

}  // namespace hydrant::api
