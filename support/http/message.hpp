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

// Receives the next piece of a stream, and returns false if it wants no more.
using Sink = std::function<bool(std::string_view)>;

struct Request {
  std::string method;
  std::string path;  // the path as it was sent, with its percent-encoding
  Fields names;      // what the route's {placeholders} matched, unescaped
  Query query;
  Fields headers;  // keyed by the header's name in lower case
  std::string body;
};

struct Response {
  int status = 200;
  std::string body;
  std::string content_type = "application/json";
  Fields headers;
  // If this is set, the server calls it to write the body piece by piece. The response ends when
  // the function returns.
  std::function<void(const Sink&)> stream;
};

// Returns an RFC 9457 problem document. `extensions` is a JSON object of further members.
Response problem(int status, std::string_view detail, std::string_view extensions = "{}");
Response problem(const Error& error, std::string_view extensions = "{}");

// Returns the 401 response for a request whose token is missing or wrong.
Response unauthorized(const Request& request);

// Returns nothing if the request carries this bearer token, and otherwise the 401 response.
std::optional<Response> check_bearer(const Request& request, std::string_view token);

// Percent-encodes text for use as one segment of a path, or one value of a query.
std::string escape(std::string_view text);
std::string unescape(std::string_view text);

// Parses the part of a URL that follows the question mark.
Query query_of(std::string_view text);

}  // namespace hydrant::http
