cmake_minimum_required(VERSION 3.16)
project(elgm_shim C)

find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)

option(ELGM_WERROR "Treat compiler warnings as errors" OFF)

add_library(elgm_shim SHARED blas.c cholesky.c serial.c)
set_target_properties(elgm_shim PROPERTIES
    C_STANDARD 11
    C_VISIBILITY_PRESET hidden
    BUILD_RPATH "$ORIGIN")
target_include_directories(elgm_shim SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
target_compile_options(elgm_shim PRIVATE -Wall -Wextra $<$<BOOL:${ELGM_WERROR}>:-Werror>)
target_link_libraries(elgm_shim PRIVATE ${CHOLMOD_LIBRARY} ${CMAKE_DL_LIBS} m)
