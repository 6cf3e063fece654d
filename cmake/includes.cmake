# Every target has the project's root on its include path, so the compiler would let a folder use the
# headers of any other. This build step holds a library to its own folder, the folders that it links,
# and those that they link in public.

function(hydrant_folders_linked target property result)
  get_target_property(folder ${target} SOURCE_DIR)
  file(RELATIVE_PATH folders ${PROJECT_SOURCE_DIR} ${folder})
  get_target_property(libraries ${target} ${property})
  list(FILTER libraries INCLUDE REGEX "^hydrant::")
  foreach(library IN LISTS libraries)
    hydrant_folders_linked(${library} INTERFACE_LINK_LIBRARIES more)
    list(APPEND folders ${more})
  endforeach()
  list(REMOVE_DUPLICATES folders)
  set(${result} ${folders} PARENT_SCOPE)
endfunction()

# The top-level folder that holds a library.
function(hydrant_top_folder library result)
  get_target_property(folder ${library} SOURCE_DIR)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
  string(REGEX REPLACE "/.*" "" folder ${folder})
  set(${result} ${folder} PARENT_SCOPE)
endfunction()

# Each argument is a layer, from the highest to the lowest, and names top-level folders. A library
# may link those of its own top-level folder and of lower layers, and no others. Call it once all
# the libraries are made.
function(hydrant_check_layers)
  set(depth 0)
  foreach(layer IN LISTS ARGN)
    math(EXPR depth "${depth} + 1")
    separate_arguments(layer)
    foreach(folder IN LISTS layer)
      set(depth_of_${folder} ${depth})
    endforeach()
  endforeach()

  get_property(libraries GLOBAL PROPERTY HYDRANT_LIBRARIES)
  foreach(library IN LISTS libraries)
    hydrant_top_folder(${library} user)
    get_target_property(links ${library} LINK_LIBRARIES)
    list(FILTER links INCLUDE REGEX "^hydrant::")
    foreach(link IN LISTS links)
      hydrant_top_folder(${link} used)
      if(NOT used STREQUAL user AND NOT depth_of_${used} GREATER depth_of_${user})
        message(SEND_ERROR " ${library} links ${link}, but ${used}/ is not below ${user}/")
      endif()
    endforeach()
  endforeach()
endfunction()

# Call it once all the libraries are made.
function(hydrant_check_includes)
  get_property(libraries GLOBAL PROPERTY HYDRANT_LIBRARIES)
  foreach(library IN LISTS libraries)
    get_target_property(target ${library} ALIASED_TARGET)
    get_target_property(folder ${target} SOURCE_DIR)
    file(GLOB files CONFIGURE_DEPENDS ${folder}/*.[ch]pp)
    hydrant_folders_linked(${target} LINK_LIBRARIES allowed)
    set(passed ${PROJECT_BINARY_DIR}/CMakeFiles/${target}_includes.passed)
    add_custom_command(
      OUTPUT ${passed}
      COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DFOLDER=${folder} "-DALLOWED=${allowed}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMAND ${CMAKE_COMMAND} -E touch ${passed}
      DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMENT "Checking what ${library} includes"
      VERBATIM)
    add_custom_target(${target}_includes DEPENDS ${passed})
    add_dependencies(${target} ${target}_includes)
  endforeach()
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  cmake_policy(VERSION 3.25)
  set(directive "^ *# *include *[\"<](([^\">]+)/[^\">]+)[\">]")
  file(GLOB files ${FOLDER}/*.[ch]pp)
  foreach(file IN LISTS files)
    file(STRINGS ${file} lines REGEX "${directive}")
    foreach(line IN LISTS lines)
      string(REGEX MATCH "${directive}" _ "${line}")
      set(folder ${CMAKE_MATCH_2})
      if(folder IN_LIST ALLOWED)
        continue()
      elseif(IS_DIRECTORY ${ROOT}/${folder} OR IS_DIRECTORY ${FOLDER}/${folder})
        message(SEND_ERROR " ${file}: error: it includes ${CMAKE_MATCH_1}, "
                           "but its CMakeLists.txt does not link ${folder}")
      endif()
    endforeach()
  endforeach()
endif()
