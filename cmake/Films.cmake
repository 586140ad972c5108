# The readers of films are a module that only `velia track` loads, so a build can leave it out.
set(VELIA_FILMS AUTO CACHE STRING "Build the readers of films: ON, OFF, or AUTO if their libraries are found")
set_property(CACHE VELIA_FILMS PROPERTY STRINGS AUTO ON OFF)

include(GNUInstallDirs)
file(RELATIVE_PATH program_to_modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/velia)
set_property(SOURCE app/track/film_module.cpp APPEND PROPERTY COMPILE_DEFINITIONS
             VELIA_PROGRAM_TO_MODULES="${program_to_modules}")

set(film_libraries libavformat>=59 libavcodec libavutil libswscale libtiff-4 pugixml)
if(VELIA_FILMS STREQUAL "AUTO")
  pkg_check_modules(films IMPORTED_TARGET ${film_libraries})
elseif(VELIA_FILMS)
  pkg_check_modules(films REQUIRED IMPORTED_TARGET ${film_libraries})
endif()
if(NOT TARGET PkgConfig::films)
  message(STATUS "Building without films: `velia track` will say so")
  file(REMOVE ${PROJECT_BINARY_DIR}/velia-films.so)
  return()
endif()

find_package(Threads REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/postprocess/film/read/*.cpp)
add_library(velia_films MODULE ${sources})
target_include_directories(velia_films PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(velia_films PRIVATE PkgConfig::films fmt::fmt Threads::Threads)
set_target_properties(velia_films PROPERTIES PREFIX "" OUTPUT_NAME velia-films CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
velia_compile_settings(velia_films)
add_dependencies(velia velia_films)
