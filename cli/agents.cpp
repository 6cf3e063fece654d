// hydrant agents: lists a controller's attached agents, and the PEs that they do not reach.
#include <nlohmann/json.hpp>

#include "cli/common/rest_client.hpp"

namespace hydrant::cli {
namespace {

void print_agents(const RestClient::Json& agents) {
  print_rows(agents.at("items"),
             {{"agent"}, {"since"}, {"VPNs", Table::Align::right}, {"unreached PEs"}},
             {"name", "since", "vpns", "unreached_pes"});
}

Result<Exit> run(const RestOptions& options) {
  return call_and_show(options, "GET", "/agents", print_agents);
}

const Subcommand agents("agents", "List a controller's agents, and the PEs that they do not reach",
                        [](Command command) {
                          add_rest_options(command, command.runs(run));
                          command.example("hydrant agents");
                        });

}  // namespace
}  // namespace hydrant::cli
