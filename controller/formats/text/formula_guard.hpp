// A spreadsheet runs a cell that starts with one of = + - @, quoted or not. Where its separator is
// the semicolon, a cell starts after each of those too. An apostrophe in front keeps it text.
#pragma once

#include <string>
#include <string_view>

namespace hydrant::formats {

// "+47 shop" becomes "'+47 shop". Text that already looks guarded gets one more apostrophe, so that
// `unguard_formulas` gives every text back as it was.
std::string guard_formulas(std::string_view text);
std::string unguard_formulas(std::string_view text);

}  // namespace hydrant::formats
