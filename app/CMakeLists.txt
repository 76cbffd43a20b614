mgs_layer_root(app appRoot)
include_directories(${appRoot})

mgs_sources(solverSources solver)
add_executable(mgs-solver ${solverSources})
target_link_libraries(mgs-solver PRIVATE mgs_system mgs_interior PkgConfig::Cbc)

mgs_sources(cliSources cli)
add_executable(mgs ${cliSources})
mgs_compile_by_folder(mgs)
target_link_libraries(mgs PRIVATE mgs_core CLI11::CLI11)
add_dependencies(mgs mgs-solver)

if(MGS_STUDIO)
  mgs_sources(studioSources studio)
  add_executable(microgrid-studio ${studioSources})
  target_link_libraries(microgrid-studio PRIVATE mgs_ui)
  add_dependencies(microgrid-studio mgs-solver)
endif()
