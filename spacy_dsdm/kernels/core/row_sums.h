/* Sums rows of 8-bit weights with vector instructions.

   A cell holds its weight plus 128. Compilers do not vectorise this loop unaided, so it is written
   with the portable vector types of GCC and Clang, which become SSE2 or NEON. */
#ifndef DSDM_ROW_SUMS_H
#define DSDM_ROW_SUMS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__

/* Defines a function that sums `n_vectors` vectors of `bytes` cells from each row.

   Each 16-bit lane holds two cells. The high cells are summed apart, and taking them from the
   lanes' wrapping sum leaves the low cells' sum. */
#define DSDM_DEFINE_SUM(name, bytes, n_vectors)                                                  \
    void name(const uint8_t *cells, size_t stride, const int32_t *rows, size_t n_rows,           \
              uint16_t *sums)                                                                    \
    {                                                                                            \
        typedef uint16_t lanes __attribute__((vector_size(bytes)));                              \
        lanes both[n_vectors] = {{0}}, high[n_vectors] = {{0}}, pairs;                           \
        for (size_t i = 0; i < n_rows; i++)                                                      \
            for (int v = 0; v < n_vectors; v++) {                                                \
                memcpy(&pairs, cells + (size_t)rows[i] * stride + bytes * v, bytes);             \
                both[v] += pairs;                                                                \
                high[v] += pairs >> 8;                                                           \
            }                                                                                    \
        for (int v = 0; v < n_vectors; v++) {                                                    \
            lanes low = both[v] - (high[v] << 8);                                                \
            for (int lane = 0; lane < bytes / 2; lane++) {                                       \
                sums[bytes * v + 2 * lane] = low[lane];                                          \
                sums[bytes * v + 2 * lane + 1] = high[v][lane];                                  \
            }                                                                                    \
        }                                                                                        \
    }

static inline DSDM_DEFINE_SUM(dsdm_sum_16, 16, 1)
static inline DSDM_DEFINE_SUM(dsdm_sum_32, 16, 2)
static inline DSDM_DEFINE_SUM(dsdm_sum_64, 16, 4)

#if defined(__x86_64__) && defined(__linux__)
/* Chosen at run time, so that one wheel suits every processor. The sums are the same. */
__attribute__((target("avx2"))) static DSDM_DEFINE_SUM(dsdm_sum_64_avx2, 32, 2)
#define DSDM_SUM_64 (__builtin_cpu_supports("avx2") ? dsdm_sum_64_avx2 : dsdm_sum_64)
#else
#define DSDM_SUM_64 dsdm_sum_64
#endif

/* `width` is 16, 32 or 64 cells, and there are at most 256 rows. */
static inline void dsdm_sum_rows(
    const uint8_t *cells, size_t stride, const int32_t *rows, size_t n_rows, uint16_t *sums,
    size_t width)
{
    if (width == 64) DSDM_SUM_64(cells, stride, rows, n_rows, sums);
    else if (width == 32) dsdm_sum_32(cells, stride, rows, n_rows, sums);
    else dsdm_sum_16(cells, stride, rows, n_rows, sums);
}

#else

static inline void dsdm_sum_rows(
    const uint8_t *cells, size_t stride, const int32_t *rows, size_t n_rows, uint16_t *sums,
    size_t width)
{
    memset(sums, 0, width * sizeof(uint16_t));
    for (size_t i = 0; i < n_rows; i++)
        for (size_t cell = 0; cell < width; cell++)
            sums[cell] += cells[(size_t)rows[i] * stride + cell];
}

#endif
#endif
