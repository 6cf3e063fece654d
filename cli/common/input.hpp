// Loads the files that subcommands read. A reader may return notes, which are remarks for the user
// and go to standard error. Errors and notes begin with the file's name.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/common/command.hpp"
#include "controller/formats/topology/topology_reader.hpp"
#include "controller/formats/vpn/vpn_reader.hpp"
#include "support/files.hpp"

namespace hydrant::cli {

struct TopologyInput {
  std::string path;
  std::optional<Bandwidth> capacity;
  // The capacity for links that get none from the file or from `capacity`.
  std::optional<Bandwidth> last_resort_capacity;
};

void add_capacity_option(Command& command, TopologyInput& input);

void print_notes(const std::string& path, const std::vector<std::string>& notes);

// Reads a file, and returns what `reader` makes of its bytes. Prints any notes that the
// reader returns.
template <typename Reader>
std::invoke_result_t<Reader, std::string> load(const std::string& path, Reader reader) {
  const Result<std::string> bytes = read_file(path);
  if (!bytes) return pass_on(bytes);
  auto file = reader(*bytes);
  if (!file) return tl::unexpected(in_file(path, file.error()));
  if constexpr (requires { file->notes; }) print_notes(path, file->notes);
  return file;
}

Result<Topology> load_topology(const TopologyInput& input);
// Like `load_topology`, but returns the notes and does not print them.
Result<TopologyFile> load_topology_file(const TopologyInput& input);

// Adds --site-pe, which gives the PE of each site in an L3SM (RFC 8299) request.
void add_site_pe_option(Command& command, std::vector<std::string>& site_pes);

Result<VpnFile> load_vpns(const std::string& path, const Topology& topology,
                          const std::vector<std::string>& site_pes);

}  // namespace hydrant::cli
