# hydrant_embed(TARGET FUNCTION FOLDER [DEPENDS files...]) gives TARGET the function
#
#   std::span<const hydrant::EmbeddedFile> FUNCTION();
#
# which lists the files under FOLDER in the order of their paths. With DEPENDS, the build makes the
# folder, and it is read again whenever one of those files changes.
function(hydrant_embed target function folder)
  cmake_parse_arguments(arg "" "" "DEPENDS" ${ARGN})
  if(NOT arg_DEPENDS)
    file(GLOB_RECURSE arg_DEPENDS CONFIGURE_DEPENDS ${folder}/*)
  endif()
  string(MAKE_C_IDENTIFIER ${function} name)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  add_custom_command(
    OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DFOLDER=${folder} -DSOURCE=${source}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${arg_DEPENDS} ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  file(GLOB_RECURSE paths RELATIVE ${FOLDER} ${FOLDER}/*)
  foreach(path IN LISTS paths)
    file(SIZE ${FOLDER}/${path} size)
    file(READ ${FOLDER}/${path} digits HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${digits}")
    string(APPEND entries "{\"${path}\", {\"${escaped}\", ${size}}},\n")
  endforeach()
  string(REGEX MATCH "(.*)::(.*)" _ ${FUNCTION})
  file(WRITE ${SOURCE} "#include \"support/embedded.hpp\"
namespace ${CMAKE_MATCH_1} {
std::span<const EmbeddedFile> ${CMAKE_MATCH_2}() {
static constexpr EmbeddedFile files[] = {\n${entries}};
return files;
}
}\n")
endif()
