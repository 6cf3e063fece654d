#include "cli/common/input.hpp"

#include <cstdio>
#include <filesystem>

#include "support/log.hpp"

namespace hydrant::cli {
namespace {

// Returns the name for a network or a VPN whose file gives none.
std::string default_name(const std::string& path) {
  return path == standard_input ? "unnamed" : std::filesystem::path(path).stem().string();
}

}  // namespace

void add_capacity_option(Command& command, TopologyInput& input) {
  command.option("--capacity", input.capacity, "The capacity of links whose file gives none");
}

void print_notes(const std::string& path, const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    fmt::print(stderr, "hydrant: {}: note: {}\n", printable(shown_path(path)), printable(note));
  }
}

Result<TopologyFile> load_topology_file(const TopologyInput& input) {
  const Result<std::string> bytes = read_file(input.path);
  if (!bytes) return pass_on(bytes);
  auto file = read_topology(*bytes, {.capacity = input.capacity,
                                     .last_resort_capacity = input.last_resort_capacity,
                                     .default_name = default_name(input.path)});
  if (!file) return tl::unexpected(in_file(input.path, file.error()));
  return file;
}

Result<Topology> load_topology(const TopologyInput& input) {
  Result<TopologyFile> file = load_topology_file(input);
  if (!file) return pass_on(file);
  print_notes(input.path, file->notes);
  return std::move(file->topology);
}

void add_site_pe_option(Command& command, std::vector<std::string>& site_pes) {
  command.option("--site-pe", site_pes, "Places the sites of an L3SM request, as SITE=PE,SITE=PE");
}

Result<VpnFile> load_vpns(const std::string& path, const Topology& topology,
                          const std::vector<std::string>& site_pes) {
  const auto pes = read_site_pes(site_pes);
  if (!pes) return fail(ErrorKind::invalid, "--site-pe: {}", pes.error().message);
  return load(path, [&](std::string_view bytes) {
    return read_vpns(bytes, topology, {.default_name = default_name(path), .site_pes = *pes});
  });
}

}  // namespace hydrant::cli
