pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
hydrant_library(http PUBLIC hydrant::support
                PRIVATE PkgConfig::httplib nlohmann_json::nlohmann_json OpenSSL::SSL)
