# Builds the dashboard with Vite, and makes a library of its files. Each step runs only when what it
# reads has changed.
find_program(NPM npm REQUIRED)

set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(dist ${CMAKE_CURRENT_BINARY_DIR}/dist)
set(packages ${here}/node_modules/.package-lock.json)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*)

add_custom_command(
  OUTPUT ${packages}
  COMMAND ${NPM} ci --include=dev --prefer-offline --loglevel=error
  DEPENDS package-lock.json
  WORKING_DIRECTORY ${here}
  COMMENT "Installing the dashboard's packages")
add_custom_command(
  OUTPUT ${dist}/index.html
  COMMAND ${NPM} run --silent build -- --outDir ${dist} --emptyOutDir --logLevel warn
  DEPENDS ${packages} ${sources} index.html tsconfig.json vite.config.ts
  WORKING_DIRECTORY ${here}
  COMMENT "Building the dashboard")

hydrant_library(web)
hydrant_embed(hydrant_web hydrant::api::dashboard_files ${dist} DEPENDS ${dist}/index.html)
