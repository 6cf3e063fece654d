// hydrant demo: routers, controller and agent together, with a few VPNs to look at.
#include <algorithm>
#include <cstdlib>

#include <nlohmann/json.hpp>

#include "cli/common/input.hpp"
#include "cli/common/token.hpp"
#include "cli/demo/stack.hpp"
#include "cli/demo/traffic.hpp"
#include "cli/demo/vpns.hpp"
#include "controller/formats/json_writer.hpp"
#include "controller/reports/table.hpp"
#include "support/embedded.hpp"
#include "support/files.hpp"
#include "support/http/client.hpp"
#include "support/log.hpp"
#include "support/stop_signal.hpp"

namespace hydrant::cli {

// The folder examples/.
std::span<const EmbeddedFile> example_files();

namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using Json = nlohmann::ordered_json;

struct Arguments {
  TopologyInput topology{.last_resort_capacity = 10'000_mbps};
  std::optional<std::string> data;
  Endpoint listen{"127.0.0.1", 8080};
  bool insecure = false;
};

// The folder that was asked for, or else one that goes with the demo.
class DataFolder {
 public:
  explicit DataFolder(const std::optional<std::string>& asked) : is_temporary_(!asked) {
    std::string path = asked.value_or(fs::temp_directory_path() / "hydrant-demo-XXXXXX");
    if (is_temporary_ && mkdtemp(path.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), path);
    }
    path_ = fs::absolute(path);
    fs::create_directories(path_);
  }
  DataFolder(const DataFolder&) = delete;
  ~DataFolder() {
    std::error_code ignored;
    if (is_temporary_) fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  bool is_temporary_;
  fs::path path_;
};

Result<Topology> topology_for(const Arguments& arguments) {
  if (!arguments.topology.path.empty()) return load_topology(arguments.topology);
  const auto example = std::ranges::find(example_files(), "backbone.json", &EmbeddedFile::path);
  return read_topology(example->bytes).map(&TopologyFile::topology);
}

// One that an earlier demo left in the data folder is taken as it is.
Result<Json> provide(const http::Client& api, const Topology& topology, const Vpn& vpn) {
  Result<http::Response> reply = api.call("GET", "/api/v1/vpns/" + http::escape(vpn.name));
  if (reply && reply->status == 404) {
    reply = api.call("POST", "/api/v1/vpns?wait=true", vpn_json(topology, vpn).dump());
  }
  if (!reply) return pass_on(reply);
  Json answer = Json::parse(reply->body);
  if (reply->status < 300) return answer;
  return fail(ErrorKind::failed, "VPN '{}': {}", vpn.name, answer.value("detail", ""));
}

std::vector<std::string> summary_row(const Json& vpn, double pipe_cost) {
  const double cost = vpn["plan"]["cost"];
  double reserved = 0;
  for (const Json& reservation : vpn["plan"]["reservations"]) {
    reserved += reservation["mbps"].get<double>();
  }
  return {vpn["name"],
          vpn["model"],
          std::to_string(vpn["sites"].size()),
          vpn["state"],
          number_text(reserved),
          number_text(cost),
          number_text(pipe_cost),
          pipe_cost > 0 ? fmt::format("{:.0f} %", 100 * (1 - cost / pipe_cost)) : ""};
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("-_./:").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

// Empty on a backbone with no room for a VPN of two sites.
std::string trace_command(const DemoStack& stack, const std::vector<SampleVpn>& samples) {
  if (samples.empty() || samples.front().vpn.sites.size() < 2) return "";
  const Vpn& vpn = samples.front().vpn;
  return fmt::format("{} vpn trace --server {} --lab {} -- {} {} {}", shell_word(own_program()),
                     shell_word(stack.rest().text()), stack.lab().text(), vpn.name,
                     shell_word(vpn.sites[0].name), shell_word(vpn.sites[1].name));
}

void print_next_steps(const DemoStack& stack, const std::string& token,
                      const std::string& token_source, const std::string& trace,
                      const std::string& busy_link) {
  constexpr const char* curl = R"(curl -H "Authorization: Bearer $HYDRANT_TOKEN")";
  // A browser does not send the fragment, so the token reaches no log.
  fmt::print("\nOpen the dashboard:\n\n  http://{}/#token={}\n", stack.rest().text(),
             http::escape(token));
  fmt::print("\nThe API is at http://{}/api/v1. In another terminal, try:\n\n",
             stack.rest().text());
  if (!token_source.empty()) {
    fmt::print("  export HYDRANT_TOKEN=$(cat {})\n", shell_word(token_source));
  }
  fmt::print("  {} http://{}/api/v1/vpns\n", curl, stack.rest().text());
  if (!trace.empty()) fmt::print("\nFollow a packet through the routers:\n\n  {}\n", trace);
  if (!busy_link.empty()) {
    fmt::print("\nCut a link, and watch the VPNs on it move (/up mends it):\n\n");
    fmt::print("  {} -X POST http://{}/links/{}/down\n", curl, stack.lab().text(),
               http::escape(busy_link));
  }
  fmt::print("\nThe hoses of 'university' follow made-up traffic, with a day of three minutes.\n");
  fmt::print("\nCtrl-C stops everything.\n");
  std::fflush(stdout);
}

// Returns a link that one of them uses.
Result<std::string> create_samples(const http::Client& api, const Topology& topology,
                                   const std::vector<SampleVpn>& samples) {
  constexpr auto right = Table::Align::right;
  Table table({{"VPN"},
               {"model"},
               {"sites", right},
               {"state"},
               {"Mbit/s reserved", right},
               {"cost", right},
               {"cost as pipes", right},
               {"saved", right}});
  std::string busy_link;
  for (const auto& [request, pipe_cost] : samples) {
    const Result<Json> vpn = provide(api, topology, request);
    if (!vpn) return pass_on(vpn);
    table.add_row(summary_row(*vpn, pipe_cost));
    const Json& reservations = (*vpn)["plan"]["reservations"];
    if (busy_link.empty() && !reservations.empty()) busy_link = reservations[0]["link"];
  }
  fmt::print("\n{}: {} routers and {} links\n\n{}", printable(topology.name()),
             topology.nodes().size(), topology.links().size(), table.text());
  return busy_link;
}

Result<Exit> run(const Arguments& arguments) {
  if (!arguments.listen.is_loopback() && !arguments.insecure) {
    return fail(ErrorKind::invalid,
                "on {}, the token would cross the network in the clear: give --insecure to accept "
                "that, or use `hydrant serve` with TLS",
                arguments.listen.text());
  }
  const StopSignal stop;
  const Result<Topology> topology = topology_for(arguments);
  if (!topology) return pass_on(topology);
  const DataFolder data(arguments.data);
  const fs::path topology_file = data.path() / "demo-topology.json";
  const Result<std::string> token =
      replace_file(topology_file, topology_text(*topology)).and_then([&] {
        return server_token(data.path());
      });
  if (!token) return pass_on(token);
  const char* given = std::getenv(token_variable);
  const std::string token_source = given && given == *token ? "" : data.path() / "admin.token";
  setenv(token_variable, token->c_str(), 1);

  Result<DemoStack> stack =
      DemoStack::start(topology_file, data.path(), arguments.listen, arguments.insecure);
  if (!stack) return pass_on(stack);
  const http::Client api{stack->rest(), *token};
  const std::vector<SampleVpn> samples = sample_vpns(*topology);
  const Result<std::string> busy_link = create_samples(api, *topology, samples);
  if (!busy_link) return pass_on(busy_link);
  print_next_steps(*stack, *token, token_source, trace_command(*stack, samples), *busy_link);

  for (DemoTraffic traffic(api, samples); !stop.wait_for(2s); traffic.report()) {
    if (!stack->is_running()) return fail(ErrorKind::failed, "a part of the demo has stopped");
  }
  return Exit::done;
}

const Subcommand demo(
    "demo", "Run routers, controller and agent, with sample VPNs", [](Command command) {
      Arguments& arguments = command.runs(run);
      command.option("TOPOLOGY", arguments.topology.path, "The backbone; without it, an example");
      add_capacity_option(command, arguments.topology);
      command.option("--data", arguments.data,
                     "A folder to keep the state in; without it, none is kept");
      command.option("--listen", arguments.listen, "Where to serve REST and the dashboard");
      command.flag("--insecure", arguments.insecure, "Listen beyond loopback, without TLS");
      command.example("hydrant demo");
    });

}  // namespace
}  // namespace hydrant::cli
