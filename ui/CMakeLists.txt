mgs_layer_root(ui uiRoot)
mgs_sources(sources .)

add_library(mgs_ui STATIC ${sources})
mgs_compile_by_folder(mgs_ui)
qt_wrap_cpp(generated document/document.h charts/time_window.h OPTIONS -I${uiRoot})
target_sources(mgs_ui PRIVATE ${generated})
target_include_directories(mgs_ui PUBLIC ${uiRoot})
target_link_libraries(mgs_ui PUBLIC mgs_core Qt6::Widgets PRIVATE Qt6::Charts Qt6::Svg)
target_precompile_headers(mgs_ui PRIVATE <QtWidgets> <complex> <fmt/format.h> <set> <thread> <variant>)

# Examples and the manual are built into the studio, so that it needs no files beside it.
file(GLOB_RECURSE shipped CONFIGURE_DEPENDS ../examples/*.json ../docs/*.md ../docs/*.png ../resources/*.json ../resources/*.svg)
qt_add_resources(mgs_ui shipped PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${shipped})
