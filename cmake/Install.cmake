include(GNUInstallDirs)
set(data_dir ${CMAKE_INSTALL_DATADIR}/velia)

# The program and the library find the shipped files by these paths.
file(RELATIVE_PATH program_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/velia)
file(RELATIVE_PATH library_to_data ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_DATADIR}/velia)
set_property(SOURCE app/shipped_files.cpp APPEND PROPERTY COMPILE_DEFINITIONS
             VELIA_CHECKOUT="${PROJECT_SOURCE_DIR}" VELIA_PROGRAM_TO_DATA="${program_to_data}"
             VELIA_LIBRARY_TO_DATA="${library_to_data}")
