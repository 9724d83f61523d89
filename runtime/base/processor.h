/* For the few loops that the runtime shapes for the processor. The libraries are built for any
 * machine of their architecture, so wider instructions are chosen at run time. */
#ifndef FORMC_BASE_PROCESSOR_H
#define FORMC_BASE_PROCESSOR_H

/* For loops whose sizes, or instructions, are settled where they are called. */
#define FORMC_SPECIALISED static inline __attribute__((always_inline))

/* Writes out a loop over the axes or the corners of a simplex, which keeps them in registers. */
#define FORMC_UNROLLED _Pragma("GCC unroll 4")

/* Two doubles, which every 64-bit processor moves and adds at once. */
typedef double formc_pair __attribute__((vector_size(16), aligned(8), may_alias));

/* Without AVX the compiler makes two pairs of it, which give the same bits. */
typedef double formc_quad __attribute__((vector_size(32), aligned(8), may_alias));

#ifdef __x86_64__
#define FORMC_WITH_AVX __attribute__((target("avx")))
#define FORMC_HAS_AVX __builtin_cpu_supports("avx")
#else
#define FORMC_WITH_AVX
#define FORMC_HAS_AVX 0
#endif

#endif
