hydrant_add_folders_of(.)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
get_property(libraries GLOBAL PROPERTY HYDRANT_LIBRARIES)
add_executable(hydrant ${sources})
target_link_libraries(hydrant PRIVATE ${libraries} hydrant_allocator Boost::headers
                                      nlohmann_json::nlohmann_json)
# Each subcommand has its own `Arguments` and `run`, so these files cannot be one unit.
set_target_properties(hydrant PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                         UNITY_BUILD OFF)
if(NOT HYDRANT_SANITIZE)
  set_source_files_properties(lab.cpp PROPERTIES COMPILE_DEFINITIONS HYDRANT_MIMALLOC)
endif()
hydrant_embed(hydrant hydrant::cli::example_files ${PROJECT_SOURCE_DIR}/examples)
