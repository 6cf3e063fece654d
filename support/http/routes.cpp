#include "support/http/routes.hpp"

namespace hydrant::http {
namespace {

// Splits a path at its slashes and then unescapes each segment, so that "%2F" does not split.
std::vector<std::string> segments_of(std::string_view path) {
  std::vector<std::string> segments;
  for (std::size_t start = 0; start <= path.size();) {
    const std::string_view segment = path.substr(start, path.find('/', start) - start);
    segments.push_back(unescape(segment));
    start += segment.size() + 1;
  }
  return segments;
}

// Returns the values of the pattern's placeholders, or nothing if the path does not match.
std::optional<Fields> names_in(const std::vector<std::string>& path,
                               const std::vector<std::string>& pattern) {
  if (path.size() != pattern.size()) return std::nullopt;
  Fields names;
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (pattern[i].starts_with('{') && !path[i].empty()) {
      names[pattern[i].substr(1, pattern[i].size() - 2)] = path[i];
    } else if (pattern[i] != path[i]) {
      return std::nullopt;
    }
  }
  return names;
}

}  // namespace

void Routes::add(std::string method, std::string_view pattern, Server::Handler handler) {
  routes_.push_back({std::move(method), segments_of(pattern), std::move(handler)});
}

tl::expected<const Server::Handler*, Response> Routes::match(Request& request) const {
  const std::vector<std::string> path = segments_of(request.path);
  const std::string method = request.method == "HEAD" ? "GET" : request.method;
  std::string allowed;
  for (const Route& route : routes_) {
    auto names = names_in(path, route.segments);
    if (!names) continue;
    if (route.method == method) {
      request.names = std::move(*names);
      return &route.handler;
    }
    allowed += (allowed.empty() ? "" : ", ") + route.method;
  }

  if (allowed.empty()) return tl::unexpected(problem(404, "there is no route " + request.path));
  Response refusal = problem(405, fmt::format("{} takes {}", request.path, allowed));
  refusal.headers["Allow"] = allowed;
  return tl::unexpected(std::move(refusal));
}

}  // namespace hydrant::http
