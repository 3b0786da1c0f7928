#pragma once

// What an ndnSIM script may use. Scripts include it as "ns3/roadcache-module.h".

#include "helper/nfd/cache-helper.hpp"
#include "helper/nfd/cache-tracer.hpp"
#include "helper/radio-phy-helper.hpp"
