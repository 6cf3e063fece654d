#include "cli/common/token.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "support/descriptor.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/secret.hpp"

namespace hydrant::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* token_file = "admin.token";

// A token must be valid in an HTTP header and in gRPC metadata. It may not have a percent sign,
// because cpp-httplib would unescape that.
Result<std::string> validate_token(std::string token, const std::string& source) {
  const auto is_allowed = [](char c) { return c > ' ' && c <= '~' && c != '%'; };
  if (token.empty() || !std::ranges::all_of(token, is_allowed)) {
    return fail(ErrorKind::invalid,
                "{}: a token is one or more printable ASCII characters, without spaces or '%'",
                source);
  }
  return token;
}

const char* from_environment() {
  const char* token = std::getenv(token_variable);
  return token != nullptr && *token != '\0' ? token : nullptr;
}

Result<std::string> read_token(const fs::path& path) {
  std::ifstream file(path);
  if (!file) {
    return fail(ErrorKind::invalid, "set {} to the controller's token (cannot read {}: {})",
                token_variable, path.string(), system_error_text());
  }
  std::string token;
  file >> token;
  return validate_token(token, path.string());
}

Result<std::string> write_new_token(const fs::path& path) {
  const std::string token = new_token();
  if (const Result<> written = replace_file(path, token + "\n"); !written) return pass_on(written);
  log::info("wrote a new admin token to {}", path.string());
  return token;
}

}  // namespace

Result<std::string> server_token(const fs::path& data_folder) {
  if (const char* token = from_environment()) return validate_token(token, token_variable);
  std::error_code reported_below;
  fs::create_directories(data_folder, reported_below);
  const fs::path path = data_folder / token_file;
  return fs::exists(path) ? read_token(path) : write_new_token(path);
}

Result<std::string> client_token() {
  if (const char* token = from_environment()) return validate_token(token, token_variable);
  return read_token(fs::path(default_data_folder) / token_file);
}

}  // namespace hydrant::cli
