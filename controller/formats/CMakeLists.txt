find_package(EXPAT REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
hydrant_library(formats PUBLIC hydrant::model nlohmann_json::nlohmann_json
                PRIVATE EXPAT::EXPAT ICU::uc)
