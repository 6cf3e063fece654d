pkg_check_modules(pqxx REQUIRED IMPORTED_TARGET libpqxx libpq)
hydrant_library(store PUBLIC hydrant::model
                PRIVATE hydrant::protobuf Boost::headers PkgConfig::pqxx)
hydrant_embed(hydrant_store hydrant::tables::migration_files
              ${PROJECT_SOURCE_DIR}/schema/migrations)
