// Finds the token that a subcommand requires or sends.
#pragma once

#include <filesystem>
#include <string>

#include "support/error.hpp"

namespace hydrant::cli {

inline constexpr const char* token_variable = "HYDRANT_TOKEN";
inline constexpr const char* default_data_folder = "hydrant-data";

// Returns a controller's admin token: HYDRANT_TOKEN, or else admin.token in the data folder. If
// that file does not exist, it is created with a new token.
Result<std::string> server_token(const std::filesystem::path& data_folder);

// Returns the token for a client: HYDRANT_TOKEN, or else admin.token in the default data folder.
Result<std::string> client_token();

}  // namespace hydrant::cli
