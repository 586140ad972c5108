include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mprefer-vector-width=256 VELIA_HAS_VECTOR_WIDTH)

# With CMAKE_UNITY_BUILD, each folder is one source. Most of a file's time in the compiler or the linter goes on
# the same headers, so that is several times faster. The private names within a folder must differ.
function(velia_group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(group "${folder}" NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${group}")
  endforeach()
endfunction()

# The compiler settings that every target of the project shares.
function(velia_compile_settings target)
  velia_group_by_folder(${target})
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                         -fno-math-errno -fopenmp-simd)
  # GCC takes the sources of a folder for headers then, whose types may not hold private ones.
  if(CMAKE_UNITY_BUILD)
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
  if(VELIA_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(VELIA_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
    # The loops read through index tables, and 512-bit vectors make that a tenth slower.
    if(VELIA_HAS_VECTOR_WIDTH)
      target_compile_options(${target} PRIVATE -mprefer-vector-width=256)
    endif()
  endif()
  if(VELIA_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all
                           -D_GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  else()
    # Lets the compiler turn branches on floating-point values into vector selections.
    target_compile_options(${target} PRIVATE -fno-trapping-math)
  endif()
endfunction()

# One layer: every source in the folder `name` becomes the library velia_<name>, linked as the rest says.
# The readers of videos are left to Videos.cmake.
function(velia_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/postprocess/video/read/[a-z_]+\\.cpp$")
  add_library(velia_${name} STATIC ${sources})
  target_include_directories(velia_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(velia_${name} ${ARGN})
  velia_compile_settings(velia_${name})
  # The layers also go into the shared library. Hidden symbols keep their calls direct and inlinable there.
  set_target_properties(velia_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
endfunction()
