#pragma once

// OPTBENCH_VECTORIZED compiles a function once for each instruction set and picks one when the program starts.
// Use it on plain loops in files named *kernels.cpp. A reduction must spell out its lanes, so that every version
// adds in the same order.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define OPTBENCH_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define OPTBENCH_VECTORIZED
#endif
