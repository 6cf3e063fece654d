#include "northbound/dashboard.hpp"

#include "support/embedded.hpp"

namespace hydrant::api {

// Returns the files that the build made from web/: index.html, and gzipped files under assets/.
std::span<const EmbeddedFile> dashboard_files();

namespace {

// Forbids inline code, resources from other origins, and turning strings into markup.
constexpr const char* content_security_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

const char* media_type_of(std::string_view path) {
  if (path.ends_with(".html")) return "text/html; charset=utf-8";
  if (path.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (path.ends_with(".css")) return "text/css; charset=utf-8";
  if (path.ends_with(".json")) return "application/json";
  if (path.ends_with(".svg")) return "image/svg+xml";
  if (path.ends_with(".woff2")) return "font/woff2";
  return "application/octet-stream";
}

}  // namespace

void mount_dashboard(http::Server& server) {
  constexpr std::string_view gzipped = ".gz";
  for (const EmbeddedFile& file : dashboard_files()) {
    std::string_view path = file.path;
    // An asset's name changes with its content, so it may be cached for ever.
    http::Fields headers{
        {"Cache-Control", path.starts_with("assets/") ? "max-age=31536000, immutable" : "no-cache"},
        {"Content-Security-Policy", content_security_policy},
        {"Referrer-Policy", "no-referrer"}};
    if (path.ends_with(gzipped)) {
      path.remove_suffix(gzipped.size());
      headers["Content-Encoding"] = "gzip";
    }
    server.route(
        "GET", path == "index.html" ? "/" : "/" + std::string(path),
        [&file, path, headers](const http::Request&) {
          return http::Response{200, std::string(file.bytes), media_type_of(path), headers};
        });
  }
}

}  // namespace hydrant::api
