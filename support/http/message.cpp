#include "support/http/message.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>

#include <nlohmann/json.hpp>

#include "support/secret.hpp"

namespace hydrant::http {
namespace {

std::string_view title_of(int status) {
  static const std::map<int, std::string_view> titles{{400, "Bad Request"},
                                                      {401, "Unauthorized"},
                                                      {403, "Forbidden"},
                                                      {404, "Not Found"},
                                                      {405, "Method Not Allowed"},
                                                      {409, "Conflict"},
                                                      {412, "Precondition Failed"},
                                                      {413, "Content Too Large"},
                                                      {414, "URI Too Long"},
                                                      {415, "Unsupported Media Type"},
                                                      {422, "Unprocessable Content"},
                                                      {431, "Request Header Fields Too Large"},
                                                      {500, "Internal Server Error"},
                                                      {503, "Service Unavailable"}};
  const auto found = titles.find(status);
  return found == titles.end() ? "Error" : found->second;
}

int status_of(ErrorKind kind) {
  switch (kind) {
    case ErrorKind::malformed:
      return 400;
    case ErrorKind::forbidden:
      return 403;
    case ErrorKind::outdated:
      return 412;
    case ErrorKind::not_found:
      return 404;
    case ErrorKind::conflict:
      return 409;
    case ErrorKind::too_large:
      return 413;
    case ErrorKind::invalid:
      return 422;
    case ErrorKind::unavailable:
      return 503;
    case ErrorKind::failed:
      break;
  }
  return 500;
}

}  // namespace

Response problem(int status, std::string_view detail, std::string_view extensions) {
  using Json = nlohmann::ordered_json;
  Json document{
      {"type", "about:blank"}, {"title", title_of(status)}, {"status", status}, {"detail", detail}};
  document.update(Json::parse(extensions));
  // The detail may quote a path, which need not be UTF-8.
  return {status, document.dump(-1, ' ', false, Json::error_handler_t::replace),
          "application/problem+json"};
}

Response problem(const Error& error, std::string_view extensions) {
  Response response = problem(status_of(error.kind), error.message, extensions);
  if (error.kind == ErrorKind::unavailable) response.headers["Retry-After"] = "1";
  return response;
}

Response unauthorized(const Request& request) {
  Response refusal = problem(401, request.headers.contains("authorization")
                                      ? "the token is wrong"
                                      : "send a token, as 'Authorization: Bearer TOKEN'");
  refusal.headers["WWW-Authenticate"] = "Bearer";
  return refusal;
}

std::optional<Response> check_bearer(const Request& request, std::string_view token) {
  const auto header = request.headers.find("authorization");
  if (header != request.headers.end() && has_bearer_token(header->second, token)) {
    return std::nullopt;
  }
  return unauthorized(request);
}

std::string escape(std::string_view text) {
  std::string escaped;
  for (const unsigned char byte : text) {
    if (std::isalnum(byte) != 0 || byte == '-' || byte == '_' || byte == '~') {
      escaped += static_cast<char>(byte);
    } else {
      escaped += fmt::format("%{:02X}", byte);
    }
  }
  return escaped;
}

std::string unescape(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char* digits = text.data() + i + 1;
    unsigned char byte = 0;
    const bool is_escape = text[i] == '%' && i + 2 < text.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    plain += is_escape ? static_cast<char>(byte) : text[i];
    if (is_escape) i += 2;
  }
  return plain;
}

// cpp-httplib's own parser is not used, because it drops the middle of "site_pe=hq=Paris".
Query query_of(std::string_view text) {
  Query query;
  while (!text.empty()) {
    std::string pair(text.substr(0, text.find('&')));
    text.remove_prefix(std::min(text.size(), pair.size() + 1));
    if (pair.empty()) continue;
    std::ranges::replace(pair, '+', ' ');
    const std::size_t equals = pair.find('=');
    query.emplace(unescape(pair.substr(0, equals)),
                  equals == std::string::npos ? "" : unescape(pair.substr(equals + 1)));
  }
  return query;
}

}  // namespace hydrant::http
