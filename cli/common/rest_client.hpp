// How a subcommand calls a controller's REST API.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "cli/common/command.hpp"
#include "controller/reports/table.hpp"
#include "support/http/client.hpp"

namespace hydrant::cli {

struct RestOptions {
  std::string server = "127.0.0.1:8080";
  std::optional<std::string> trusted;
  bool json = false;
};

// --server, --trust and --json.
void add_rest_options(Command& command, RestOptions& options);

// A path under /api/v1, which is built up with what is escaped kept apart from what is not.
class ApiPath {
 public:
  ApiPath(const char* path) : path_(path) {}

  [[nodiscard]] ApiPath operator/(std::string_view name) const;
  // Leaves out a parameter that has no value.
  [[nodiscard]] ApiPath with(std::string_view name, const std::optional<std::string>& value) const;
  [[nodiscard]] std::string text() const { return "/api/v1" + path_ + query_; }

 private:
  std::string path_;
  std::string query_;
};

class RestClient {
 public:
  using Json = nlohmann::ordered_json;

  static Result<RestClient> open(const RestOptions& options);

  // A problem is an error of the kind that its status stands for, and with --json is printed too.
  // A reply without a body is null.
  [[nodiscard]] Result<Json> call(const std::string& method, const ApiPath& target,
                                  const std::string& body = {}) const;
  // {"items"} of every page.
  [[nodiscard]] Result<Json> all_pages(const ApiPath& target) const;
  // Hands on the text of a stream of events until it ends.
  [[nodiscard]] Result<> follow(const ApiPath& target, const http::Sink& sink) const;

  // Prints the reply: as it is with --json, and otherwise by `print`.
  void show(const Json& reply, const std::function<void(const Json&)>& print) const;

 private:
  [[nodiscard]] Result<Json> content_of(const http::Response& reply) const;

  http::Client client_;
  bool prints_json_ = false;
};

// One call, and its reply shown.
Result<Exit> call_and_show(const RestOptions& options, const std::string& method,
                           const ApiPath& target, void (*print)(const RestClient::Json&),
                           const std::string& body = {});

// A member of an object as a table's cell, which is empty if there is none. A list of names is
// joined by commas.
std::string cell(const RestClient::Json& object, const char* key);
// One list of a VPN's plan, such as "routes", followed by the same list of each island's plan.
RestClient::Json planned_rows(const RestClient::Json& vpn, const char* list);
// A list of objects as a table, with the member of one key in each column.
void print_rows(const RestClient::Json& rows, const std::vector<Table::Column>& columns,
                const std::vector<const char*>& keys);

}  // namespace hydrant::cli
