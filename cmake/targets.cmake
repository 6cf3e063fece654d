# One folder is one target, made of the .cpp files in it, and links only what it may touch.

# Adds the nearest folders below `parent` that have a CMakeLists.txt. Each of them adds its own.
function(hydrant_add_folders_of parent)
  file(GLOB_RECURSE lists CONFIGURE_DEPENDS ${parent}/CMakeLists.txt)
  cmake_path(ABSOLUTE_PATH parent NORMALIZE)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    file(RELATIVE_PATH below ${parent} ${folder})
    cmake_path(GET below PARENT_PATH between)
    while(between AND NOT EXISTS ${parent}/${between}/CMakeLists.txt)
      cmake_path(GET between PARENT_PATH between)
    endwhile()
    if(below AND NOT between)
      add_subdirectory(${parent}/${below})
    endif()
  endforeach()
endfunction()

# hydrant_library(NAME [PUBLIC libraries...] [PRIVATE libraries...]) makes hydrant::NAME.
function(hydrant_library name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(hydrant_${name} STATIC ${sources})
  add_library(hydrant::${name} ALIAS hydrant_${name})
  target_include_directories(hydrant_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(hydrant_${name} ${ARGN})
  set_property(GLOBAL APPEND PROPERTY HYDRANT_LIBRARIES hydrant::${name})
endfunction()

# hydrant_tests(NAME libraries...) makes NAME_tests. Tests are not optimised: they build in half
# the time, and their work is done in the libraries.
function(hydrant_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  target_compile_options(${name}_tests PRIVATE -O0)
  target_link_libraries(${name}_tests PRIVATE hydrant::test_fixtures GTest::gtest_main ${ARGN})
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endfunction()

# hydrant_benchmark(NAME SOURCES files... LIBRARIES libraries...) makes build/bench/NAME.
function(hydrant_benchmark name)
  cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE hydrant_allocator hydrant::test_fixtures ${arg_LIBRARIES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench
                                           EXCLUDE_FROM_ALL $<NOT:$<BOOL:${HYDRANT_BENCHMARKS}>>)
endfunction()

# hydrant_fuzzer(NAME libraries...) makes build-fuzz/fuzz/NAME from NAME.cpp. Without libFuzzer it
# is left out of the build, but stays in compile_commands.json for the linter.
function(hydrant_fuzzer name)
  if(HYDRANT_FUZZ)
    add_executable(${name} ${name}.cpp)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzz)
  else()
    add_library(${name} OBJECT EXCLUDE_FROM_ALL ${name}.cpp)
  endif()
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()
