// HTTP requests and responses as plain values.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "support/error.hpp"

namespace hydrant::http {

using Fields = std::map<std::string, std::string, std::less<>>;
using Query = std::multimap<std::string, std::string, std::less<>>;

// Takes the next piece of a stream. Returns false once no more is wanted.
using Sink = std::function<bool(std::string_view)>;

struct Request {
  std::string method;
  std::string path;  // as it was sent, still escaped
  Fields names;      // what the route's {placeholders} matched, unescaped
  Query query;
  Fields headers;  // by lower-case name
  std::string body;
};

struct Response {
  int status = 200;
  std::string body;
  std::string content_type = "application/json";
  Fields headers;
  // If set, it writes the body piece by piece, for as long as it likes.
  std::function<void(const Sink&)> stream;
};

// An RFC 9457 problem document. `extensions` is a JSON object of further members.
Response problem(int status, std::string_view detail, std::string_view extensions = "{}");
Response problem(const Error& error, std::string_view extensions = "{}");

// The 401 for a request whose token is missing or wrong.
Response unauthorized(const Request& request);

// The 401 for a request that does not bear this token; nothing for one that does.
std::optional<Response> check_bearer(const Request& request, std::string_view token);

// Text as one segment of a path, or one value of a query.
std::string escape(std::string_view text);
std::string unescape(std::string_view text);

// From what follows the question mark.
Query query_of(std::string_view text);

}  // namespace hydrant::http
