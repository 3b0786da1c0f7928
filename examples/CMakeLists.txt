# Builds the examples against an installed roadcache:
#
#   cmake -S examples -B /tmp/examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build /tmp/examples

cmake_minimum_required(VERSION 3.13)
project(roadcache-examples C CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(roadcache 0.1 REQUIRED)

add_executable(store store.c)
target_link_libraries(store roadcache::static)

add_executable(host host.cpp)
target_link_libraries(host roadcache::roadcache)

add_library(popular MODULE plugin.c)
target_link_libraries(popular roadcache::plugin)

add_library(hub MODULE plugin.cpp)
target_link_libraries(hub roadcache::plugin)

add_library(nearby MODULE nearby.cpp)
target_link_libraries(nearby roadcache::plugin)
