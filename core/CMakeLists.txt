mgs_layer_root(core coreRoot)
mgs_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/base/system/[a-z]+\\.cpp$|/milp/interior/")

add_library(mgs_core_headers INTERFACE)
target_include_directories(mgs_core_headers INTERFACE ${coreRoot})
target_link_libraries(mgs_core_headers INTERFACE fmt::fmt Threads::Threads)

# What differs between operating systems. It is a library of its own so that mgs-solver can link it without Qt.
add_library(mgs_system STATIC base/system/$<IF:$<PLATFORM_ID:Windows>,windows,posix>.cpp)
target_link_libraries(mgs_system PUBLIC mgs_core_headers)

# The interior-point method, which mgs-solver links too.
mgs_sources(interiorSources milp/interior)
add_library(mgs_interior STATIC ${interiorSources})
mgs_compile_by_folder(mgs_interior)
target_compile_options(mgs_interior PRIVATE "${MGS_HOT_OPTIONS}")
target_link_libraries(mgs_interior PUBLIC mgs_core_headers)

# Newer CMake deprecates the only name that older CMake knows.
set(sqlite $<IF:$<TARGET_EXISTS:SQLite3::SQLite3>,SQLite3::SQLite3,SQLite::SQLite3>)

add_library(mgs_core STATIC ${sources})
mgs_compile_by_folder(mgs_core)
target_compile_definitions(mgs_core PUBLIC MGS_VERSION="${PROJECT_VERSION}")
target_link_libraries(mgs_core
  PUBLIC mgs_system mgs_interior Qt6::Core nlohmann_json::nlohmann_json
  PRIVATE Eigen3::Eigen SQLiteCpp ${sqlite} PkgConfig::XxHash PkgConfig::Zip PkgConfig::XlsxWriter)
target_precompile_headers(mgs_core PRIVATE
  <algorithm> <chrono> <complex> <functional> <map> <memory> <numeric> <optional> <set> <string> <variant> <vector>
  <fmt/format.h> <QDateTime>)

# The dynamic programme and the Monte Carlo simulation are where the time goes in our own code.
mgs_sources(programmeSources programme simulation studies/reliability)
set_source_files_properties(${programmeSources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_OPTIONS "${MGS_HOT_OPTIONS}")

# Without optimisation, GCC 12 rejects the prefetch in Eigen's SSE code.
set_source_files_properties(powerflow/newton_raphson.cpp PROPERTIES COMPILE_DEFINITIONS $<$<CONFIG:Debug>:EIGEN_DONT_VECTORIZE>)
