hydrant_library(support PUBLIC fmt::fmt tl::expected Threads::Threads
                PRIVATE nlohmann_json::nlohmann_json OpenSSL::Crypto spdlog::spdlog)
hydrant_add_folders_of(.)
