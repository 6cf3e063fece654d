hydrant_library(cli_common PUBLIC hydrant::ce_io hydrant::formats hydrant::http hydrant::reports
                       hydrant::router hydrant::store
                PRIVATE CLI11::CLI11)
set_source_files_properties(command.cpp PROPERTIES
                            COMPILE_DEFINITIONS HYDRANT_VERSION="${PROJECT_VERSION}")
