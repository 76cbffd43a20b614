# Compiler settings, and the helpers that every folder's CMakeLists.txt uses.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
add_compile_definitions(QT_NO_KEYWORDS _GLIBCXX_ASSERTIONS)
if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS)
endif()

# The time goes in the solver, which comes compiled, and in the sources that get MGS_HOT_OPTIONS; more optimisation
# elsewhere only slows the build. The tests' own code gets MGS_TEST_OPTIONS.
if(MSVC)
  add_compile_options(/W3 /utf-8 /bigobj $<$<BOOL:${MGS_WERROR}>:/WX>)
else()
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
  set(MGS_HOT_OPTIONS "$<$<CONFIG:Release>:-O3;-U_GLIBCXX_ASSERTIONS>")
  set(MGS_TEST_OPTIONS -O0)
  add_compile_options(-Wall -Wextra $<$<BOOL:${MGS_WERROR}>:-Werror>)
endif()
# GCC 13 and later guess that a reference dangles whenever the function that returned it was given a temporary, as
# every look-up by name is. AddressSanitizer finds those that do.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  add_compile_options(-Wno-dangling-reference)
endif()

if(MGS_SANITIZE)
  add_compile_options(-fsanitize=${MGS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  if(MGS_SANITIZE_EXCEPT)
    add_compile_options(-fno-sanitize=${MGS_SANITIZE_EXCEPT})
  endif()
  # With GCC's shared runtimes, UBSan ignores log_path, and so a report from a child process would be lost.
  add_link_options(-fsanitize=${MGS_SANITIZE} "$<$<CXX_COMPILER_ID:GNU>:-static-libasan;-static-libubsan>")
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT MSVC)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
      CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 CCACHE_DEPEND=1 ${CCACHE})
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fpch-preprocess>)
endif()
find_program(MOLD mold)
if(MOLD AND LINUX)
  add_link_options(-fuse-ld=mold)
endif()

# Each layer gets an include root that holds a link to that layer alone. A target therefore sees only the layers
# that it links to, and an import against the direction app -> ui -> core does not compile. Where links
# cannot be made, as on most Windows accounts, every layer sees the whole source tree instead.
function(mgs_layer_root layer result)
  set(root ${PROJECT_BINARY_DIR}/layers/${layer})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${layer} ${root}/${layer} RESULT failure SYMBOLIC)
  if(failure)
    set(root ${PROJECT_SOURCE_DIR})
  endif()
  set(${result} ${root} PARENT_SCOPE)
endfunction()

function(mgs_sources result)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# Each folder is compiled as one unit, since nearly all the time goes on the headers that its files share. Names in
# unnamed namespaces must therefore differ within a folder. -DMGS_UNITY=OFF compiles file by file.
function(mgs_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${MGS_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "^${PROJECT_BINARY_DIR}/|/main\\.cpp$|/newton_raphson\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(NORMAL_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
