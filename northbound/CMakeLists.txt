hydrant_library(northbound PUBLIC hydrant::controller hydrant::http
                PRIVATE hydrant::formats hydrant::reports hydrant::web nlohmann_json::nlohmann_json)

find_package(prometheus-cpp REQUIRED)
target_link_libraries(hydrant_northbound PRIVATE prometheus-cpp::core)

# Debian's own Python is the one that has its YAML module.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
set(openapi_yaml ${PROJECT_SOURCE_DIR}/schema/openapi.yaml)
set(openapi_folder ${CMAKE_CURRENT_BINARY_DIR}/openapi)
file(MAKE_DIRECTORY ${openapi_folder})
add_custom_command(
  OUTPUT ${openapi_folder}/openapi.json
  COMMAND ${PYTHON} -c "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)"
          < ${openapi_yaml} > ${openapi_folder}/openapi.json
  DEPENDS ${openapi_yaml}
  VERBATIM)
hydrant_embed(hydrant_northbound hydrant::api::openapi_files ${openapi_folder}
              DEPENDS ${openapi_folder}/openapi.json)
hydrant_embed(hydrant_northbound hydrant::api::reference_files ${CMAKE_CURRENT_SOURCE_DIR}/reference)
