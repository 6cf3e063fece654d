pkg_check_modules(protobuf REQUIRED IMPORTED_TARGET protobuf)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET GLOBAL grpc++)
find_program(PROTOC protoc REQUIRED)
find_program(GRPC_PLUGIN grpc_cpp_plugin REQUIRED)

file(GLOB protos CONFIGURE_DEPENDS *.proto)
foreach(proto IN LISTS protos)
  cmake_path(GET proto STEM stem)
  list(APPEND generated ${stem}.pb.cc)
endforeach()
list(APPEND generated agent.grpc.pb.cc)
set(protoc ${PROTOC} -I${PROJECT_SOURCE_DIR})
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${protoc} --cpp_out=${PROJECT_BINARY_DIR} ${protos}
  COMMAND ${protoc} --grpc_out=${PROJECT_BINARY_DIR} --plugin=protoc-gen-grpc=${GRPC_PLUGIN}
          ${CMAKE_CURRENT_SOURCE_DIR}/agent.proto
  DEPENDS ${protos})

hydrant_library(schema PUBLIC PkgConfig::protobuf PRIVATE PkgConfig::grpc)
target_sources(hydrant_schema PRIVATE ${generated})
set_source_files_properties(${generated} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(hydrant_schema SYSTEM PUBLIC ${PROJECT_BINARY_DIR})
