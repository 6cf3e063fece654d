pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
hydrant_library(support PUBLIC hydrant::model Threads::Threads
                PRIVATE PkgConfig::httplib nlohmann_json::nlohmann_json OpenSSL::SSL
                        spdlog::spdlog)
