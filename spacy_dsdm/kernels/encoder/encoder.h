/* The encoder's kernels: their shapes, and the choice among instruction sets.

   Activations are bytes that hold their value plus 128, and weights have 7 bits. Products are
   exact in 32 bits, and floats see only IEEE operations in one order, so every instruction set
   gives the same bits. Compile without contraction. */
#ifndef DSDM_ENCODER_H
#define DSDM_ENCODER_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    DSDM_PANEL = 64,      /* outputs that are stored, and computed, together */
    DSDM_IN_STEP = 6,     /* sentences that go through the recurrence together */
    DSDM_WINDOW = 48,     /* words whose gates are held at once */
    DSDM_DISTANCES = 32,  /* buckets for an arc's signed length */
    DSDM_HEADS = 16,      /* a word's candidate heads are padded to a multiple of this */
    DSDM_DEPENDENTS = 4,  /* and its sentence's rows of them, to a multiple of this */
};

typedef struct {
    const int8_t *weights;   /* (n_out / PANEL, n_in / 4, PANEL, 4) */
    const int32_t *offsets;  /* for each output: -128 times the sum of its weights */
    const float *scales, *biases;
    int n_in, n_out;
} dsdm_matrix;

typedef struct {
    const char *name;
    void (*embed)(const int8_t *, const float *, int, const int32_t *, int, float *, uint8_t *);
    void (*linear)(const dsdm_matrix *, const uint8_t *const *, int, int, float *);
    void (*lstm)(const dsdm_matrix *, const dsdm_matrix *, const uint8_t *, const int32_t *,
                 const int32_t *, int, int, float *, uint8_t *);
    void (*arcs)(const float *, int, int, int, float *, float *);
    void (*labels)(const float *, const float *, const float *, int, const float *, float *);
} dsdm_kernels;

#if defined(__GNUC__)
#define DSDM_INLINE static inline __attribute__((always_inline))
#define DSDM_UNROLL _Pragma("GCC unroll 8")
/* Unrolled first, a short loop would not become one vector. */
#define DSDM_ROLLED _Pragma("GCC unroll 1")
#else
#define DSDM_INLINE static __forceinline
#define DSDM_UNROLL
#define DSDM_ROLLED
#endif

DSDM_INLINE int32_t dsdm_four_bytes(const uint8_t *bytes)
{
    int32_t value;
    memcpy(&value, bytes, 4);
    return value;
}

#include "instructions.h"

/* Writes those that this processor has, quickest first, and returns how many: four at most. */
static inline int dsdm_find_kernels(const dsdm_kernels **found)
{
    int n = 0;
#ifdef DSDM_HAS_VNNI
    if (DSDM_HAS_VNNI) found[n++] = &kernels_vnni;
#endif
#ifdef DSDM_HAS_AVX2
    if (DSDM_HAS_AVX2) found[n++] = &kernels_avx2;
#endif
#ifdef DSDM_HAS_DOTPROD
    if (DSDM_HAS_DOTPROD) found[n++] = &kernels_dotprod;
#endif
#ifdef DSDM_HAS_NEON
    found[n++] = &kernels_neon;
#endif
    found[n++] = &kernels_plain;
    return n;
}

#endif
