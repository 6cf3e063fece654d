#include "cli/demo/next_steps.hpp"

#include <algorithm>
#include <cstdio>

#include "support/http/message.hpp"

namespace hydrant::cli {
namespace {

// Quotes text, where needed, so that a POSIX shell reads it as one word.
std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("-_./:").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

// Returns a `hydrant vpn trace` command, or an empty string if the backbone had no room for a VPN
// of two sites.
std::string trace_command(const DemoStack& stack, const std::vector<SampleVpn>& samples) {
  if (samples.empty() || samples.front().vpn.sites.size() < 2) return "";
  const Vpn& vpn = samples.front().vpn;
  return fmt::format("{} vpn trace --server {} --lab {} -- {} {} {}", shell_word(own_program()),
                     shell_word(stack.rest().text()), stack.lab().text(), vpn.name,
                     shell_word(vpn.sites[0].name), shell_word(vpn.sites[1].name));
}

}  // namespace

void print_next_steps(const DemoStack& stack, const std::vector<SampleVpn>& samples,
                      const std::string& token, const std::string& token_file,
                      const std::string& busy_link) {
  constexpr const char* curl = R"(curl -H "Authorization: Bearer $HYDRANT_TOKEN")";
  // The token goes in the URL's fragment. A browser does not send that part to the server, so the
  // token stays out of logs.
  fmt::print("\nOpen the dashboard:\n\n  http://{}/#token={}\n", stack.rest().text(),
             http::escape(token));
  fmt::print("\nThe API is at http://{}/api/v1. In another terminal, try:\n\n",
             stack.rest().text());
  if (!token_file.empty()) {
    fmt::print("  export HYDRANT_TOKEN=$(cat {})\n", shell_word(token_file));
  }
  fmt::print("  {} http://{}/api/v1/vpns\n", curl, stack.rest().text());
  const std::string trace = trace_command(stack, samples);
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

}  // namespace hydrant::cli
