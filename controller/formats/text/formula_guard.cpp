#include "controller/formats/text/formula_guard.hpp"

#include <vector>

namespace hydrant::formats {
namespace {

// Returns each position at which a spreadsheet could see a cell that starts with a formula. A
// formula that already has apostrophes in front of it counts too.
std::vector<std::size_t> formula_starts(std::string_view text) {
  constexpr std::string_view signs = "=+-@";
  std::vector<std::size_t> starts;
  for (std::size_t cell = 0; cell < text.size();) {
    const std::size_t start = text.find_first_not_of(" \"", cell);
    const std::size_t sign = text.find_first_not_of('\'', start);
    if (sign == std::string_view::npos) break;
    if (signs.find(text[sign]) != std::string_view::npos) starts.push_back(start);
    const std::size_t semicolon = text.find(';', sign);
    if (semicolon == std::string_view::npos) break;
    cell = semicolon + 1;
  }
  return starts;
}

}  // namespace

std::string guard_formulas(std::string_view text) {
  std::string guarded;
  std::size_t copied = 0;
  for (const std::size_t start : formula_starts(text)) {
    guarded += text.substr(copied, start - copied);
    guarded += '\'';
    copied = start;
  }
  guarded += text.substr(copied);
  return guarded;
}

std::string unguard_formulas(std::string_view text) {
  std::string plain;
  std::size_t copied = 0;
  for (const std::size_t start : formula_starts(text)) {
    if (text[start] != '\'') continue;
    plain += text.substr(copied, start - copied);
    copied = start + 1;
  }
  plain += text.substr(copied);
  return plain;
}

}  // namespace hydrant::formats
