file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(hydrant_test_support STATIC ${sources})
add_library(hydrant::test_support ALIAS hydrant_test_support)
target_link_libraries(hydrant_test_support PUBLIC hydrant::model)
set_source_files_properties(paths.cpp PROPERTIES
                            COMPILE_DEFINITIONS SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
