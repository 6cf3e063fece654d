// Where the commands get the admin token from.
#pragma once

#include <filesystem>
#include <string>

#include "support/error.hpp"

namespace hydrant::cli {

inline constexpr const char* token_variable = "HYDRANT_TOKEN";
inline constexpr const char* default_data_folder = "hydrant-data";

// For the controller: HYDRANT_TOKEN, else the folder's admin.token, which the first start writes.
Result<std::string> server_token(const std::filesystem::path& data_folder);

// For its clients: HYDRANT_TOKEN, else the admin.token of a controller in the default folder.
Result<std::string> client_token();

}  // namespace hydrant::cli
