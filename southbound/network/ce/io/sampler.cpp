#include "southbound/network/ce/io/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

#include <poll.h>

#include "controller/formats/text/numbers.hpp"
#include "support/log.hpp"

namespace hydrant::ce {
namespace {

// Parses a line that has two rates. A comma inside a word is read as a decimal mark, unless it is
// the only comma and the line has no other separator.
Result<Rates> parse_sample(std::string line) {
  std::ranges::replace(line, ';', ' ');
  if (std::ranges::count(line, ',') == 1 && line.find_first_of(" \t") == std::string::npos) {
    std::ranges::replace(line, ',', ' ');
  }
  std::istringstream words(line);
  std::vector<Bandwidth> rates;
  for (std::string word; words >> word;) {
    if (word.ends_with(',')) word.pop_back();
    const Result<Bandwidth> rate =
        formats::parse_rate(word, 1, formats::implied_decimal_mark(word));
    if (!rate) return pass_on(rate);
    rates.push_back(*rate);
  }
  if (rates.size() == 2) return Rates{rates[0], rates[1]};
  return fail(ErrorKind::malformed, "a sample is two rates in Mbit/s, sent and received");
}

class LineSampler : public Sampler {
 public:
  LineSampler() { input_ = Descriptor(dup(STDIN_FILENO)); }

  std::vector<Rates> take(Time /*now*/) override {
    pollfd watched{input_.number(), POLLIN, 0};
    if (poll(&watched, 1, 0) <= 0) return {};
    std::array<char, 16'384> buffer{};
    const ssize_t size = read(input_.number(), buffer.data(), buffer.size());
    if (size <= 0) input_ = Descriptor();

    std::vector<Rates> samples;
    // The end of the input also ends a last line that has no newline.
    const std::string_view text = size > 0 ? std::string_view(buffer.data(), size) : "\n";
    for (const char c : text) {
      if (c == '\n') {
        end_line(samples);
      } else if (line_.size() <= longest_line) {
        line_ += c;
      }
    }
    return samples;
  }

  [[nodiscard]] bool has_ended() const override { return !input_.is_open(); }

 private:
  static constexpr std::size_t longest_line = 200;
  static constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

  // A bad line is logged and skipped, because it is no reason to stop resizing the hose.
  void end_line(std::vector<Rates>& samples) {
    std::string line = std::exchange(line_, {});
    ++line_number_;
    if (line_number_ == 1 && line.starts_with(byte_order_mark)) {
      line.erase(0, byte_order_mark.size());
    }
    const bool is_cut = line.size() > longest_line;
    line.erase(line.find_last_not_of(" \t\r") + 1);
    if (line.empty() || line.starts_with('#')) return;
    const Result<Rates> sample =
        is_cut ? fail(ErrorKind::too_large, "it is too long") : parse_sample(line);
    if (sample) {
      samples.push_back(*sample);
      return;
    }
    log::warning("standard input, line {} is skipped: {}", line_number_, sample.error().message);
  }

  std::string line_;
  std::size_t line_number_ = 0;
};

struct ByteCounts {
  std::uint64_t received = 0;
  std::uint64_t sent = 0;
};

// Returns an interface's byte counters, or nothing if there is no such interface. They are read
// from /proc/net, because it shows the network namespace of this process and /sys may not.
std::optional<ByteCounts> byte_counts_of(const std::string& interface) {
  std::ifstream table("/proc/net/dev");
  for (std::string line; std::getline(table, line);) {
    std::ranges::replace(line, ':', ' ');
    std::istringstream fields(line);
    std::string name;
    // The first column is the bytes received, and the ninth is the bytes sent.
    std::array<std::uint64_t, 9> counts{};
    fields >> name;
    for (std::uint64_t& count : counts) fields >> count;
    if (fields && name == interface) return ByteCounts{counts.front(), counts.back()};
  }
  return std::nullopt;
}

class CounterSampler : public Sampler {
 public:
  CounterSampler(std::string interface, Duration interval)
      : interface_(std::move(interface)), interval_(interval) {}

  // There is no sample if the interface is gone, or if its counters have been reset.
  std::vector<Rates> take(Time now) override {
    if (now < next_wake()) return {};
    const double seconds = std::chrono::duration<double>(now - read_at_).count();
    read_at_ = now;
    const std::optional<ByteCounts> before = counts_;
    counts_ = byte_counts_of(interface_);
    if (before && !counts_) log::warning("interface {} is gone", interface_);
    if (!before || !counts_ || counts_->sent < before->sent ||
        counts_->received < before->received) {
      return {};
    }
    const auto rate = [&](std::uint64_t bytes) {
      return Bandwidth::from_kbps(std::llround(static_cast<double>(bytes) * 8 / 1000 / seconds));
    };
    return {{rate(counts_->sent - before->sent), rate(counts_->received - before->received)}};
  }

  [[nodiscard]] Time next_wake() const override { return read_at_ + interval_; }

 private:
  std::string interface_;
  Duration interval_;
  Time read_at_ = std::chrono::steady_clock::now();
  std::optional<ByteCounts> counts_ = byte_counts_of(interface_);
};

}  // namespace

std::unique_ptr<Sampler> sample_standard_input() {
  return std::make_unique<LineSampler>();
}

Result<std::unique_ptr<Sampler>> sample_interface(const std::string& name, Duration interval) {
  if (!byte_counts_of(name)) {
    return fail(ErrorKind::invalid, "--interface: this host has no '{}'", name);
  }
  return std::make_unique<CounterSampler>(name, interval);
}

}  // namespace hydrant::ce
