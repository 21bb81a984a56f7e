// The version of the program, for --version and the banners.
#pragma once

#define CP67_VERSION "0.1.0"
