#include "cli/common/rest_client.hpp"

#include <algorithm>
#include <csignal>

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "cli/common/token.hpp"

namespace hydrant::cli {
namespace {

// `address` is HOST:PORT, or a URL with or without a port.
Result<http::Client> client_at(std::string_view address, bool has_trusted_file) {
  const bool is_url = address.starts_with("https://") || address.starts_with("http://");
  const bool uses_tls = is_url ? address.starts_with("https://") : has_trusted_file;
  if (has_trusted_file && !uses_tls) {
    return fail(ErrorKind::invalid, "--trust is for an https:// server");
  }
  if (is_url) address.remove_prefix(address.find("://") + 3);
  if (address.ends_with('/')) address.remove_suffix(1);

  Result<Endpoint> server = Endpoint::parse(address);
  if (!server && is_url) {
    server = Endpoint::parse(fmt::format("{}:{}", address, uses_tls ? 443 : 80));
  }
  if (!server) return fail(ErrorKind::invalid, "--server: {}", server.error().message);
  return http::Client{.server = *server, .uses_tls = uses_tls};
}

// Ignores SIGPIPE during a request only. A server that hangs up must give an error message, but a
// closed standard output, as with `| head`, should still end the program.
template <typename Request>
Result<http::Response> without_sigpipe(Request request) {
  const auto before = std::signal(SIGPIPE, SIG_IGN);
  Result<http::Response> reply = request();
  std::signal(SIGPIPE, before);
  return reply;
}

ErrorKind kind_of(int status) {
  if (status == 400 || status == 413 || status == 422) return ErrorKind::invalid;
  if (status == 404) return ErrorKind::not_found;
  return status == 503 ? ErrorKind::unavailable : ErrorKind::failed;
}

}  // namespace

void add_rest_options(Command& command, RestOptions& options) {
  command.option("--server", options.server, "The controller: HOST:PORT, or a URL");
  command.option("--trust", options.trusted,
                 "Use TLS, and trust the certificates of this PEM file");
  command.flag("--json", options.json, "Print JSON in place of text");
}

ApiPath ApiPath::operator/(std::string_view name) const {
  ApiPath longer = *this;
  longer.path_ += '/' + http::escape(name);
  return longer;
}

ApiPath ApiPath::with(std::string_view name, const std::optional<std::string>& value) const {
  ApiPath longer = *this;
  if (!value) return longer;
  longer.query_ += fmt::format("{}{}={}", query_.empty() ? '?' : '&', name, http::escape(*value));
  return longer;
}

Result<RestClient> RestClient::open(const RestOptions& options) {
  const Result<http::Client> client = client_at(options.server, options.trusted.has_value());
  if (!client) return pass_on(client);
  const Result<std::string> token = client_token();
  if (!token) return pass_on(token);
  RestClient rest;
  rest.client_ = {client->server, *token, client->uses_tls, options.trusted.value_or("")};
  rest.prints_json_ = options.json;
  return rest;
}

Result<RestClient::Json> RestClient::content_of(const http::Response& reply) const {
  const bool is_done = reply.status / 100 == 2;
  if (is_done && reply.body.empty()) return Json();
  Json content = Json::parse(reply.body, nullptr, false);
  if (is_done && !content.is_discarded()) return content;
  if (!content.contains("detail")) {
    return fail(ErrorKind::failed, "{} answered {}, and not as a controller does",
                client_.server.text(), reply.status);
  }
  if (prints_json_) fmt::print("{}\n", content.dump(1));
  return fail(kind_of(reply.status), "{}", cell(content, "detail"));
}

Result<RestClient::Json> RestClient::call(const std::string& method, const ApiPath& target,
                                          const std::string& body) const {
  return without_sigpipe([&] { return client_.call(method, target.text(), body); })
      .and_then([&](const http::Response& reply) { return content_of(reply); });
}

Result<RestClient::Json> RestClient::all_pages(const ApiPath& target) const {
  Json all{{"items", Json::array()}};
  for (std::optional<std::string> after;;) {
    Result<Json> page = call("GET", target.with("limit", "1000").with("after", after));
    if (!page) return page;
    for (Json& item : page->at("items")) all["items"].push_back(std::move(item));
    if (page->at("next").is_null()) return all;
    after = cell(*page, "next");
  }
}

Result<> RestClient::follow(const ApiPath& target, const http::Sink& sink) const {
  return without_sigpipe([&] { return client_.follow(target.text(), sink); })
      .and_then([&](const http::Response& reply) {
        return content_of(reply).map([](const Json& /*nothing*/) {});
      });
}

void RestClient::show(const Json& reply, const std::function<void(const Json&)>& print) const {
  if (prints_json_) {
    fmt::print("{}\n", reply.dump(1));
  } else {
    print(reply);
  }
}

Result<Exit> call_and_show(const RestOptions& options, const std::string& method,
                           const ApiPath& target, void (*print)(const RestClient::Json&),
                           const std::string& body) {
  const Result<RestClient> rest = RestClient::open(options);
  if (!rest) return pass_on(rest);
  return rest->call(method, target, body).map([&](const RestClient::Json& reply) {
    rest->show(reply, print);
    return Exit::done;
  });
}

std::string cell(const RestClient::Json& object, const char* key) {
  const auto member = object.find(key);
  if (member == object.end()) return "";
  if (member->is_number()) return number_text(member->get<double>());
  if (member->is_array() && std::ranges::all_of(*member, &RestClient::Json::is_string)) {
    return fmt::format("{}", fmt::join(member->get<std::vector<std::string>>(), ", "));
  }
  return member->is_string() ? member->get<std::string>() : member->dump();
}

RestClient::Json planned_rows(const RestClient::Json& vpn, const char* list) {
  RestClient::Json rows = vpn.at("plan").at(list);
  for (const RestClient::Json& island : vpn.value("islands", RestClient::Json::array())) {
    for (const RestClient::Json& row : island.at("plan").at(list)) rows.push_back(row);
  }
  return rows;
}

void print_rows(const RestClient::Json& rows, const std::vector<Table::Column>& columns,
                const std::vector<const char*>& keys) {
  Table table(columns);
  for (const RestClient::Json& row : rows) {
    std::vector<std::string> cells(keys.size());
    std::ranges::transform(keys, cells.begin(), [&](const char* key) { return cell(row, key); });
    table.add_row(std::move(cells));
  }
  fmt::print("{}", table.text());
}

}  // namespace hydrant::cli
