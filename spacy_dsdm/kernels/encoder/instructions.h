/* Every vector instruction that the encoder uses. Each set compiles layers.h once.

   A set's SUMS holds LANES sums of 32 bits. DOT adds to each the products of four activations and
   four weights. START gives the sums that undo the activations' 128, if DOT does not. A tile of
   ROWS by VECTORS sums must fit in the registers. */

/* Plain C, in loops that a compiler vectorises with multiplications of 16 bits. Each output has
   two sums, one for each pair of its four products. */
typedef struct { int32_t pairs[2 * DSDM_PANEL]; } dsdm_sums;

DSDM_INLINE dsdm_sums dsdm_start(const int32_t *offsets)
{
    dsdm_sums sums = {{0}};
    for (int i = 0; i < DSDM_PANEL; i++) sums.pairs[2 * i] = offsets[i];
    return sums;
}

/* Activations and weights are split into bytes alike, so the byte order does not matter. */
DSDM_INLINE void dsdm_dot(int32_t *__restrict pairs, const uint8_t *x, const int8_t *w)
{
    uint16_t inputs[16];
    for (int i = 0; i < 16; i += 2) memcpy(inputs + i, x, 4);
    for (int first = 0; first < 2 * DSDM_PANEL; first += 16)
        DSDM_ROLLED for (int i = 0; i < 16; i++) {
            int16_t both;
            memcpy(&both, w + 2 * (first + i), 2);
            int16_t low = (int16_t)((uint16_t)both << 8) >> 8, high = both >> 8;
            pairs[first + i] += (int16_t)(low * (inputs[i] & 255) + high * (inputs[i] >> 8));
        }
}

#define SET plain
#define TARGET
#define SUMS dsdm_sums
#define LANES DSDM_PANEL
#define ROWS 1
#define VECTORS 1
#define START(offsets) dsdm_start(offsets)
#define DOT(sums, x, w) dsdm_dot(sums.pairs, x, w)
#define STORE(place, sums) \
    for (int i = 0; i < LANES; i++) (place)[i] = sums.pairs[2 * i] + sums.pairs[2 * i + 1]
#include "layers.h"

#if defined(__x86_64__) || defined(_M_X64)
#include <immintrin.h>

#define SET avx2
#ifdef __GNUC__
#define TARGET __attribute__((target("avx2")))
#define DSDM_HAS_AVX2 __builtin_cpu_supports("avx2")
#else
#include <isa_availability.h>
extern int __isa_available;
#define TARGET
#define DSDM_HAS_AVX2 (__isa_available >= __ISA_AVAILABLE_AVX2)
#endif
#define SUMS __m256i
#define LANES 8
#define ROWS 3
#define VECTORS 2
#define START(offsets) _mm256_loadu_si256((const __m256i *)(offsets))
/* With weights of 7 bits, a pair of products cannot overflow 16. */
#define DOT(sums, x, w)                                                                       \
    (sums = _mm256_add_epi32(sums, _mm256_madd_epi16(                                         \
        _mm256_maddubs_epi16(_mm256_set1_epi32(dsdm_four_bytes(x)),                           \
                             _mm256_loadu_si256((const __m256i *)(w))), _mm256_set1_epi16(1))))
#define STORE(place, sums) _mm256_storeu_si256((__m256i *)(place), sums)
#include "layers.h"

#ifdef __GNUC__
#define SET vnni
#ifdef __clang__
#define TARGET __attribute__((target("avx512f,avx512bw,avx512vl,avx512vnni")))
#else
#define TARGET __attribute__((target("avx512f,avx512bw,avx512vl,avx512vnni,prefer-vector-width=512")))
#endif
#define DSDM_HAS_VNNI __builtin_cpu_supports("avx512vnni")
#define SUMS __m512i
#define LANES 16
#define ROWS 6
#define VECTORS 4
#define START(offsets) _mm512_loadu_si512(offsets)
/* Around the intrinsic, GCC 12 spills the sums, which doubles the time. */
#define DOT(sums, x, w)                        \
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) \
            : "v"(_mm512_set1_epi32(dsdm_four_bytes(x))), "v"(_mm512_loadu_si512(w)))
#define STORE(place, sums) _mm512_storeu_si512(place, sums)
#include "layers.h"
#endif

#elif defined(__aarch64__) && defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#include <arm_neon.h>

/* NEON multiplies signed by signed, so the 128 goes first. */
DSDM_INLINE int8x16_t dsdm_signed(const uint8_t *x)
{
    return vreinterpretq_s8_u32(vdupq_n_u32((uint32_t)dsdm_four_bytes(x) ^ 0x80808080u));
}

#define SET neon
#define TARGET
#define DSDM_HAS_NEON 1
#define SUMS int32x4_t
#define LANES 4
#define ROWS 3
#define VECTORS 4
#define START(offsets) vdupq_n_s32(0)
#define DOT(sums, x, w)                                                                       \
    (sums = vpadalq_s16(sums, vpaddq_s16(vmull_s8(vget_low_s8(dsdm_signed(x)), vld1_s8(w)),   \
                                         vmull_high_s8(dsdm_signed(x), vld1q_s8(w)))))
#define STORE(place, sums) vst1q_s32(place, sums)
#include "layers.h"

#if defined(__ARM_FEATURE_DOTPROD)
#define TARGET
#define DSDM_HAS_DOTPROD 1
#elif defined(__linux__) && !defined(__clang__)
#include <sys/auxv.h>
#define TARGET __attribute__((target("arch=armv8.2-a+dotprod")))
#define DSDM_HAS_DOTPROD (getauxval(AT_HWCAP) & HWCAP_ASIMDDP)
#endif

#ifdef DSDM_HAS_DOTPROD
#define SET dotprod
#define SUMS int32x4_t
#define LANES 4
#define ROWS 6
#define VECTORS 4
#define START(offsets) vdupq_n_s32(0)
#define DOT(sums, x, w) (sums = vdotq_s32(sums, dsdm_signed(x), vld1q_s8(w)))
#define STORE(place, sums) vst1q_s32(place, sums)
#include "layers.h"
#endif
#endif
