find_package(EXPAT REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
hydrant_library(text_formats PUBLIC hydrant::model
                PRIVATE EXPAT::EXPAT ICU::uc nlohmann_json::nlohmann_json)
