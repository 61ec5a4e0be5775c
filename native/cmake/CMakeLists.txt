cmake_minimum_required(VERSION 3.18)
project(elgm_shim C)

# Homebrew's prefixes are searched too. On Windows, pass vcpkg's toolchain file or set CMAKE_PREFIX_PATH.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATHS /opt/homebrew/include PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY NAMES cholmod libcholmod PATHS /opt/homebrew/lib REQUIRED)

option(ELGM_WERROR "Treat compiler warnings as errors" OFF)

add_library(elgm_shim SHARED analysis.c host.c)
set_target_properties(elgm_shim PROPERTIES
    C_STANDARD 11
    C_VISIBILITY_PRESET hidden
    RUNTIME_OUTPUT_DIRECTORY "$<1:${CMAKE_BINARY_DIR}>")
target_include_directories(elgm_shim SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(elgm_shim PRIVATE ${CHOLMOD_LIBRARY})

if(MSVC)
    target_compile_options(elgm_shim PRIVATE /W3 $<$<BOOL:${ELGM_WERROR}>:/WX>)
else()
    target_compile_options(elgm_shim PRIVATE -Wall -Wextra $<$<BOOL:${ELGM_WERROR}>:-Werror>)
endif()

# Libraries beside the shim come first. The old kind of ELF path also serves their own dependencies.
if(APPLE)
    set_target_properties(elgm_shim PROPERTIES BUILD_RPATH "@loader_path")
elseif(UNIX)
    set_target_properties(elgm_shim PROPERTIES BUILD_RPATH "$ORIGIN")
    target_link_options(elgm_shim PRIVATE "LINKER:--disable-new-dtags")
endif()
