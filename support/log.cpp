#include "support/log.hpp"

#include <array>
#include <optional>

#include <nlohmann/json.hpp>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>

#include "support/log_format.hpp"
#include "support/log_queue.hpp"

namespace hydrant {

std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<unsigned char>(text[i]);
    // Terminals also obey the control characters U+0080 to U+009F, which UTF-8 encodes as the bytes
    // C2 80 to C2 9F.
    const bool is_c1 = byte == 0xc2 && i + 1 < text.size() && (text[i + 1] & 0xe0) == 0x80;
    if (is_c1) byte = static_cast<unsigned char>(text[++i]);
    if (is_c1 || byte < 0x20 || byte == 0x7f) {
      shown += fmt::format("\\x{:02x}", byte);
    } else {
      shown += text[i];
    }
  }
  return shown;
}

namespace log {
namespace {

constexpr std::size_t queue_capacity = 32 << 20;

// These are set before any thread starts, so they need no lock.
bool writes_json = false;
std::optional<Queue> queue;

spdlog::logger& logger() {
  static spdlog::logger instance("hydrant",
                                 std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
  return instance;
}

void write_now(const Line& line) {
  constexpr std::array levels{spdlog::level::info, spdlog::level::warn, spdlog::level::err};
  std::string text = printable(line.text);
  if (writes_json) {
    text = nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
  logger().log(line.time, {}, levels.at(static_cast<std::size_t>(line.level)), text);
}

}  // namespace

void use_json() {
  writes_json = true;
}

void set_part(const std::string& part) {
  constexpr const char* time = "%Y-%m-%dT%H:%M:%S.%eZ";
  logger().set_pattern(
      writes_json
          ? fmt::format(R"({{"time":"{}","level":"%l","part":"{}","message":%v}})", time, part)
          : fmt::format("{} %^%-7l%$ {}: %v", time, part),
      spdlog::pattern_time_type::utc);
}

void start_queue() {
  queue.emplace(write_now, queue_capacity);
}

bool flush() {
  return !queue || queue->flush(std::chrono::seconds(2));
}

void write(Level level, std::string_view line) {
  Line stamped{std::chrono::system_clock::now(), level, std::string(line)};
  if (queue) {
    queue->push(std::move(stamped));
  } else {
    write_now(stamped);
  }
}

}  // namespace log
}  // namespace hydrant
