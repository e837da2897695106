from libc.stdint cimport int32_t, uint64_t


cdef extern from *:
    """
    #if defined(__GNUC__)
    #define dsdm_prefetch(address) __builtin_prefetch(address)
    #else
    #define dsdm_prefetch(address) ((void)0)
    #endif
    #define DSDM_GOLDEN 0x9E3779B97F4A7C15ULL
    """
    # SplitMix64's increment. Added before mixing, it keeps 0 from mapping to 0.
    const uint64_t GOLDEN "DSDM_GOLDEN"
    void prefetch "dsdm_prefetch"(const void* address) noexcept nogil


cdef inline uint64_t mix(uint64_t value) noexcept nogil:
    # SplitMix64's finaliser. Saved weights depend on it.
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)


cdef inline uint64_t pair_key(uint64_t first, uint64_t second) noexcept nogil:
    # Never 0. Saved weights depend on it.
    return mix(first * 33 + second) | 1


cdef inline int32_t best_class(const float* scores, Py_ssize_t n_classes) noexcept nogil:
    # The first wins a tie.
    cdef int32_t i, best = 0
    cdef float top = scores[0]
    for i in range(1, n_classes):
        best = i if scores[i] > top else best
        top = scores[i] if scores[i] > top else top
    return best


cdef inline Py_ssize_t longest_sequence(const int32_t[::1] bounds, Py_ssize_t n_items) except -1:
    # Also proves that the bounds partition the items, which every loop over them relies on.
    cdef Py_ssize_t i, longest = 0, last = bounds.shape[0] - 1
    if last < 0 or bounds[0] != 0 or bounds[last] != n_items:
        raise ValueError(f"Sequence bounds must run from 0 to {n_items}.")
    for i in range(last):
        if bounds[i + 1] < bounds[i]:
            raise ValueError("Sequence bounds must not decrease.")
        longest = max(longest, bounds[i + 1] - bounds[i])
    return longest
