include(${CMAKE_CURRENT_LIST_DIR}/VeliaTargets.cmake)
