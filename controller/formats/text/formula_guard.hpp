// Protects exported CSV against formula injection. A spreadsheet evaluates a cell that starts with
// one of = + - @, even if the cell is quoted. A spreadsheet that splits on semicolons also starts a
// cell after each semicolon. An apostrophe in front of the sign makes the cell plain text.
#pragma once

#include <string>
#include <string_view>

namespace hydrant::formats {

// `guard_formulas` turns "+47 shop" into "'+47 shop". Text that already looks guarded gets one more
// apostrophe, so that `unguard_formulas` restores every text exactly.
std::string guard_formulas(std::string_view text);
std::string unguard_formulas(std::string_view text);

}  // namespace hydrant::formats
