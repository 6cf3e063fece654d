// Checks that the time and memory to read a topology grow linearly with the file. Each format is
// read at the size of TopoHub's backbone-world and at ten times that. Every reading runs in a new
// process, so that its peak memory can be measured.
#include <algorithm>
#include <array>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include "controller/formats/json_writer.hpp"
#include "controller/formats/topology/topology_reader.hpp"

namespace {

using namespace hydrant;

// Both sizes use only half of backbone-world's nodes, because ten times all of them would exceed
// the limit on nodes.
constexpr std::size_t base_nodes = 3815 / 2;
constexpr std::size_t base_links = 5189;
constexpr double most_growth = 15;

// The templates from which a file in one format is generated, in the order in which they appear.
struct Format {
  const char* name;
  const char* start;
  const char* node;  // {0} is the node's number, and {1} is its label, which two nodes share
  const char* middle;
  const char* link;  // {0} and {1} are the link's ends, and {2} is its number
  const char* end;
  const char* separator = "\n";
};

const std::vector<Format> formats{
    {"Hydrant JSON", R"({{"nodes": [)", R"({{"name": "n{0}", "lat": 48.86, "lon": 2.35}})",
     R"(], "links": [)", R"({{"a": "n{0}", "b": "n{1}", "capacity_mbps": 10000, "cost": 7}})", "]}",
     ",\n"},
    {"node-link JSON", R"({{"nodes": [)", R"({{"id": {0}, "name": "n{1}", "pos": [2.35, 48.86]}})",
     R"(], "edges": [)",
     R"({{"source": {0}, "target": {1}, "dist": 79.39, "capacity": 1e4, "ecmp": {{"uni": 0.5}}}})",
     "]}", ",\n"},
    {"GraphML", "<graphml><graph>", R"(<node id="{0}"><data key="label">n{1}</data></node>)", "",
     R"(<edge source="{0}" target="{1}"><data key="LinkSpeedRaw">1e10</data></edge>)",
     "</graph></graphml>"},
    {"GML", "graph [\n", R"(node [ id {0} label "n{1}" Latitude 48.86 Longitude 2.35 ])", "\n",
     "edge [ source {0} target {1} LinkSpeedRaw 10000000000.0 ]", "]"},
    {"SNDlib native", "NODES (\n", "n{0} ( 2.35 48.86 )", "\n)\nLINKS (\n",
     "L{2} ( n{0} n{1} ) 0.00 0.00 0.00 0.00 ( 40000.00 133.00 )", "\n)"},
    {"REPETITA", "NODES {}\nlabel x y\n", "n{1} 0.0 0.0", "\nEDGES {}\nlabel\n",
     "e{2} {0} {1} 200 2400000 7", ""},
    {"CSV", "a;b;capacity_mbps;cost", "", "\n", "n{0};n{1};10.000;1,5", ""}};

std::string make_file(const Format& format, std::size_t scale) {
  const std::size_t nodes = base_nodes * scale;
  const std::size_t links = base_links * scale;
  std::string text = fmt::format(fmt::runtime(format.start), nodes);
  for (std::size_t i = 0; i < nodes; ++i) {
    text += (i == 0 ? "" : format.separator) + fmt::format(fmt::runtime(format.node), i, i / 2);
  }
  text += fmt::format(fmt::runtime(format.middle), links);
  for (std::size_t i = 0; i < links; ++i) {
    const std::size_t far = (i + 1 + i / nodes * 37) % nodes;
    text += (i == 0 ? "" : format.separator) +
            fmt::format(fmt::runtime(format.link), i % nodes, far, i);
  }
  return text + format.end;
}

double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) continue;
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes / 1024;
}

struct Cost {
  double file_megabytes = 0;
  double cpu_ms = 0;
  double megabytes = 0;
};

Cost convert(const Format& format, std::size_t scale) {
  const std::string text = make_file(format, scale);
  // This first run loads the libraries, so that loading them is not measured.
  topology_text(read_topology("a,b,mbps\nA,B,1").value().topology);
  const double before = peak_megabytes();
  const std::clock_t start = std::clock();
  topology_text(read_topology(text).value().topology);
  return {static_cast<double>(text.size()) / (1 << 20),
          1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC,
          peak_megabytes() - before};
}

Cost measure(const Format& format, std::size_t scale) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) std::abort();
  const pid_t child = fork();
  if (child == 0) {
    const Cost cost = convert(format, scale);
    _exit(write(ends[1], &cost, sizeof cost) == sizeof cost ? 0 : 1);
  }
  close(ends[1]);
  Cost cost;
  if (read(ends[0], &cost, sizeof cost) != sizeof cost) std::abort();
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return cost;
}

// Measures the two sizes alternately, so that both see the same background load, and returns the
// pair with the median ratio.
std::pair<Cost, Cost> measure_both(const Format& format) {
  std::vector<std::pair<Cost, Cost>> pairs(7);
  for (auto& pair : pairs) pair = {measure(format, 1), measure(format, 10)};
  std::ranges::sort(pairs, {}, [](auto& pair) { return pair.second.cpu_ms / pair.first.cpu_ms; });
  return pairs[pairs.size() / 2];
}

}  // namespace

int main() {
  fmt::print("{:16}{:>10}{:>10}{:>12}{:>14}{:>16}\n", "at ten times", "file, MiB", "CPU, ms",
             "memory, MiB", "time growth", "memory growth");
  bool is_linear = true;
  for (const Format& format : formats) {
    const auto [small, large] = measure_both(format);
    const double time = large.cpu_ms / small.cpu_ms;
    const double memory = large.megabytes / small.megabytes;
    fmt::print("{:16}{:10.1f}{:10.0f}{:12.0f}{:14.1f}{:16.1f}\n", format.name, large.file_megabytes,
               large.cpu_ms, large.megabytes, time, memory);
    is_linear = is_linear && std::max(time, memory) <= most_growth;
  }
  fmt::print("goal: growth of at most {}: {}\n", most_growth, is_linear ? "met" : "MISSED");
  return is_linear ? 0 : 1;
}
