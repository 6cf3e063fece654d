// Fuzzes the reader of recorded traffic, and the parsing of times.
#include "controller/formats/traffic/traffic_reader.hpp"
#include "tests/fuzz/formats/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace hydrant;
  static const Vpn vpn{.sites = {{.name = "a"}, {.name = "b"}}};
  const auto file = read_traffic(fuzz::bytes_of(data, size), vpn);
  if (!fuzz::check_outcome(file)) return 0;
  for (const TrafficSample& sample : file->samples) {
    const auto again = formats::parse_time(utc_text(sample.time));
    fuzz::require(again && again->by_date_order[0] == sample.time, "a time reads back equal");
  }
  return 0;
}
