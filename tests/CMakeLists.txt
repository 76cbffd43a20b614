find_package(GTest REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Test)
include(GoogleTest)

mgs_layer_root(tests testRoot)
include_directories(${testRoot})
add_compile_definitions(SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
add_compile_options(-O0)

mgs_sources(supportSources support)
add_library(mgs_test_support STATIC ${supportSources})
target_link_libraries(mgs_test_support PUBLIC mgs_core GTest::gmock SQLiteCpp)

mgs_sources(coreSources core)
add_executable(core-tests ${coreSources})
target_link_libraries(core-tests PRIVATE mgs_test_support)
target_precompile_headers(core-tests PRIVATE <gmock/gmock.h> <nlohmann/json.hpp> <QtCore> <complex> <fmt/format.h> <random>)
add_dependencies(core-tests mgs microgrid-studio)
gtest_discover_tests(core-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)

mgs_sources(uiSources ui)
add_executable(ui-tests ${uiSources})
target_link_libraries(ui-tests PRIVATE mgs_test_support mgs_ui Qt6::Test)
target_precompile_headers(ui-tests PRIVATE <gmock/gmock.h> <nlohmann/json.hpp> <QtWidgets> <QTest> <fmt/format.h>)
add_dependencies(ui-tests mgs microgrid-studio)
gtest_discover_tests(ui-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

add_executable(redraw-benchmark benchmarks/redraw_benchmark.cpp)
target_link_libraries(redraw-benchmark PRIVATE mgs_ui)

# Only clang has libFuzzer. Other compilers compile the target without linking it, so that it stays correct.
if(MGS_SANITIZE MATCHES fuzzer)
  add_executable(readers-fuzzer fuzz/readers_fuzzer.cpp)
  target_link_options(readers-fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(readers-fuzzer OBJECT fuzz/readers_fuzzer.cpp)
endif()
target_link_libraries(readers-fuzzer PRIVATE mgs_core)
