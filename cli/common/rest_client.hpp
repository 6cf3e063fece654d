// The client with which subcommands call a controller's REST API, and helpers to print its replies.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "cli/common/command.hpp"
#include "controller/reports/table.hpp"
#include "support/http/client.hpp"

namespace hydrant::cli {

struct RestOptions {
  std::string server = "127.0.0.1:8080";
  std::optional<std::string> trusted;  // a PEM file of certificates
  bool json = false;
};

// Adds --server, --trust and --json.
void add_rest_options(Command& command, RestOptions& options);

// A path under /api/v1, with its query. The constructor takes its text as it is, while `/` and
// `with` escape their arguments. An example is (ApiPath("/vpns") / name).with("routes", "true").
class ApiPath {
 public:
  ApiPath(const char* path) : path_(path) {}

  [[nodiscard]] ApiPath operator/(std::string_view name) const;
  // Returns the path with one more query parameter, or unchanged if `value` is nullopt.
  [[nodiscard]] ApiPath with(std::string_view name, const std::optional<std::string>& value) const;
  [[nodiscard]] std::string text() const { return "/api/v1" + path_ + query_; }

 private:
  std::string path_;
  std::string query_;
};

// Sends requests with the user's token. When the controller replies with a problem document (its
// JSON form of an error), the client returns that as an `Error`.
class RestClient {
 public:
  using Json = nlohmann::ordered_json;

  static Result<RestClient> open(const RestOptions& options);

  // Returns the reply's JSON, which is null if the reply has no body. For a problem document,
  // returns an error whose kind follows the HTTP status; with --json it also prints the document.
  [[nodiscard]] Result<Json> call(const std::string& method, const ApiPath& target,
                                  const std::string& body = {}) const;
  // Fetches every page of a list, and returns one object whose "items" holds all of the rows.
  [[nodiscard]] Result<Json> all_pages(const ApiPath& target) const;
  // Passes the text of an event stream to `sink`, until the stream ends.
  [[nodiscard]] Result<> follow(const ApiPath& target, const http::Sink& sink) const;

  // Prints the reply as JSON if --json was given, and otherwise calls `print`.
  void show(const Json& reply, const std::function<void(const Json&)>& print) const;

 private:
  [[nodiscard]] Result<Json> content_of(const http::Response& reply) const;

  http::Client client_;
  bool prints_json_ = false;
};

// Makes one request and shows its reply, which is all that many subcommands do.
Result<Exit> call_and_show(const RestOptions& options, const std::string& method,
                           const ApiPath& target, void (*print)(const RestClient::Json&),
                           const std::string& body = {});

// Formats a member of an object for a table. A missing member gives an empty string, and a list of
// strings is joined by commas.
std::string cell(const RestClient::Json& object, const char* key);
// Returns the rows of the list named `list`, such as "routes". The rows of the VPN's main plan come
// first, and then those of each island's plan.
RestClient::Json planned_rows(const RestClient::Json& vpn, const char* list);
// Prints a list of objects as a table. `keys` names the member to show in each column.
void print_rows(const RestClient::Json& rows, const std::vector<Table::Column>& columns,
                const std::vector<const char*>& keys);

}  // namespace hydrant::cli
