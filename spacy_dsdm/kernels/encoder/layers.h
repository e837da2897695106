/* The layers, for the instruction set that instructions.h has just described.

   The loops over floats are plain, for the compiler to vectorise. None sums across a vector. */

#define DSDM_JOIN(name, set) name##_##set
#define DSDM_IN(name, set) DSDM_JOIN(name, set)
#define DSDM_SPELL(set) #set
#define DSDM_NAME(set) DSDM_SPELL(set)
#define OWN(name) DSDM_IN(name, SET)

TARGET DSDM_INLINE float OWN(clamp)(float x, float low, float high)
{
    x = x < low ? low : x;
    return x > high ? high : x;
}

/* A word is the sum of its rows of the table, from -4 to 4 in steps of 1/32. */
TARGET static void OWN(embed)(
    const int8_t *table, const float *scales, int width, const int32_t *rows, int n_rows,
    float *__restrict sum, uint8_t *__restrict out)
{
    memset(sum, 0, width * sizeof(float));
    for (int r = 0; r < n_rows; r++) {
        const int8_t *row = table + (size_t)rows[r] * width;
        float scale = scales[rows[r]];
        for (int i = 0; i < width; i++) sum[i] += row[i] * scale;
    }
    for (int i = 0; i < width; i++) out[i] = (int32_t)OWN(clamp)(sum[i] * 32 + 128.5f, 1, 255);
}

/* One panel's sums for n rows. n is a constant, so that they stay in registers. */
TARGET DSDM_INLINE void OWN(tile)(
    const int8_t *panel, const int32_t *offsets, int n_in, const uint8_t *const *rows, int n,
    int32_t *out)
{
    (void)offsets;
    for (int first = 0; first < DSDM_PANEL; first += LANES * VECTORS) {
        SUMS sums[ROWS][VECTORS];
        DSDM_UNROLL for (int r = 0; r < n; r++)
            DSDM_UNROLL for (int v = 0; v < VECTORS; v++)
                sums[r][v] = START(offsets + first + v * LANES);
        for (ptrdiff_t k = 0; k < n_in; k += 4) {
            const int8_t *weights = panel + k * DSDM_PANEL + 4 * first;
            DSDM_UNROLL for (int r = 0; r < n; r++)
                DSDM_UNROLL for (int v = 0; v < VECTORS; v++)
                    DOT(sums[r][v], rows[r] + k, weights + 4 * v * LANES);
        }
        DSDM_UNROLL for (int r = 0; r < n; r++)
            DSDM_UNROLL for (int v = 0; v < VECTORS; v++)
                STORE(out + r * DSDM_PANEL + first + v * LANES, sums[r][v]);
    }
}

/* out is (n_rows, n_out). With `adds`, the products are added to it, in place of the biases. */
TARGET static void OWN(linear)(
    const dsdm_matrix *matrix, const uint8_t *const *rows, int n_rows, int adds, float *out)
{
    int n_in = matrix->n_in, n_out = matrix->n_out;
    int32_t sums[ROWS * DSDM_PANEL];
    for (int first = 0; first < n_out; first += DSDM_PANEL) {
        const int8_t *panel = matrix->weights + (size_t)first * n_in;
        const float *__restrict scales = matrix->scales + first;
        const float *__restrict biases = matrix->biases + first;
        for (int row = 0; row < n_rows; row += ROWS) {
            int n = n_rows - row < ROWS ? n_rows - row : ROWS;
#define DSDM_TILE(known)                                                             \
    if (known <= ROWS && n == known)                                                 \
        OWN(tile)(panel, matrix->offsets + first, n_in, rows + row, known, sums);
            DSDM_TILE(1) DSDM_TILE(2) DSDM_TILE(3) DSDM_TILE(4) DSDM_TILE(5) DSDM_TILE(6)
            for (int r = 0; r < n; r++) {
                float *__restrict own = out + (size_t)(row + r) * n_out + first;
                const int32_t *own_sums = sums + r * DSDM_PANEL;
                if (adds)
                    for (int i = 0; i < DSDM_PANEL; i++) own[i] += own_sums[i] * scales[i];
                else
                    for (int i = 0; i < DSDM_PANEL; i++) own[i] = own_sums[i] * scales[i] + biases[i];
            }
        }
    }
}

/* tanh(x) is within 0.002 of above / below. Fractions let five gates share two divisions. */
TARGET DSDM_INLINE void OWN(tanh)(float x, float *above, float *below)
{
    x = OWN(clamp)(x, -3.64f, 3.64f);
    float square = x * x;
    *above = ((square + 105) * square + 945) * x;
    *below = (square * 15 + 420) * square + 945;
}

/* The gates are input, forget, candidate and output. The sigmoids' are already halved. */
TARGET DSDM_INLINE void OWN(cell)(
    const float *__restrict gates, int size, float *__restrict cells, uint8_t *__restrict out)
{
    for (int j = 0; j < size; j++) {
        float i, i_below, f, f_below, g, g_below, o, o_below, c, c_below;
        OWN(tanh)(gates[j], &i, &i_below);
        OWN(tanh)(gates[size + j], &f, &f_below);
        OWN(tanh)(gates[2 * size + j], &g, &g_below);
        OWN(tanh)(gates[3 * size + j], &o, &o_below);
        float both = i_below * g_below;
        cells[j] = ((f + f_below) * cells[j] * both + (i + i_below) * g * f_below)
                   / (both * f_below * 2);
        OWN(tanh)(cells[j], &c, &c_below);
        out[j] = (int32_t)((o + o_below) * c / (o_below * c_below) * 63.5f + 128.5f);
    }
}

/* One direction of a layer: `step` is 1 or -1. `order` lists the sentences, longest first.
   A row of `out` has both directions' states, in steps of 1/127. */
TARGET static void OWN(lstm)(
    const dsdm_matrix *input, const dsdm_matrix *recurrent, const uint8_t *in,
    const int32_t *bounds, const int32_t *order, int n_sentences, int step, float *workspace,
    uint8_t *out)
{
    ptrdiff_t size = recurrent->n_in, starts[DSDM_IN_STEP], lengths[DSDM_IN_STEP + 1];
    float *cells = workspace, *gates = workspace + DSDM_IN_STEP * size;
    const uint8_t *rows[DSDM_WINDOW];
    out += step > 0 ? 0 : size;
    for (int first = 0; first < n_sentences; first += DSDM_IN_STEP) {
        memset(lengths, 0, sizeof(lengths));
        memset(cells, 0, DSDM_IN_STEP * size * sizeof(float));
        for (int s = 0; s < DSDM_IN_STEP && first + s < n_sentences; s++) {
            const int32_t *own = bounds + order[first + s];
            starts[s] = step > 0 ? own[0] : own[1] - 1;
            lengths[s] = own[1] - own[0];
        }
        for (ptrdiff_t time = 0; time < lengths[0];) {
            ptrdiff_t end = time;
            int n = 0;
            for (; end < lengths[0] && n + DSDM_IN_STEP <= DSDM_WINDOW; end++)
                for (int s = 0; end < lengths[s]; s++)
                    rows[n++] = in + (starts[s] + step * end) * input->n_in;
            OWN(linear)(input, rows, n, 0, gates);
            for (float *own = gates; time < end; time++) {
                for (n = 0; time && time < lengths[n]; n++)
                    rows[n] = out + (starts[n] + step * (time - 1)) * 2 * size;
                OWN(linear)(recurrent, rows, n, 1, own);
                for (int s = 0; time < lengths[s]; s++, own += 4 * size)
                    OWN(cell)(own, size, cells + s * size, out + (starts[s] + step * time) * 2 * size);
            }
        }
    }
}

/* The probability that each of n words has each as its head; a root is its own.

   A row of `ends` begins with the word's query and key, of `size` each, and its biases for
   distances. `out` is padded both ways, and so is the workspace `keys`, (size, heads). */
TARGET static void OWN(arcs)(
    const float *ends, int stride, int size, int n, float *__restrict keys, float *__restrict out)
{
    int width = (n + DSDM_HEADS - 1) / DSDM_HEADS * DSDM_HEADS;
    memset(keys, 0, (size_t)size * width * sizeof(float));
    for (int head = 0; head < n; head++)
        for (int d = 0; d < size; d++) keys[d * width + head] = ends[head * stride + size + d];
    for (int word = 0; word < n; word += DSDM_DEPENDENTS) {
        const float *queries[DSDM_DEPENDENTS];
        for (int w = 0; w < DSDM_DEPENDENTS; w++)
            queries[w] = ends + (word + w < n ? word + w : word) * stride;
        for (int first = 0; first < width; first += DSDM_HEADS) {
            float sums[DSDM_DEPENDENTS][DSDM_HEADS] = {{0}};
            for (int d = 0; d < size; d++)
                DSDM_UNROLL for (int w = 0; w < DSDM_DEPENDENTS; w++)
                    DSDM_ROLLED for (int h = 0; h < DSDM_HEADS; h++)
                        sums[w][h] += queries[w][d] * keys[d * width + first + h];
            for (int w = 0; w < DSDM_DEPENDENTS; w++)
                memcpy(out + (word + w) * width + first, sums[w], sizeof(sums[w]));
        }
    }
    for (int word = 0; word < n; word++) {
        const float *biases = ends + word * stride + 2 * size + DSDM_DISTANCES / 2;
        float *row = out + word * width, top = -1e30f, total = 0;
        for (int head = 0; head < n; head++) {
            int length = head > word ? head - word : word - head;
            int bucket = length <= 8 ? length : length > 32 ? 15 : (length + 27) / 4;
            row[head] += biases[head > word ? bucket : -bucket];
            top = row[head] > top ? row[head] : top;
        }
        for (int head = 0; head < width; head++) {
            /* exp(x), as (1 + x / 256) ** 256 */
            float x = 1 + OWN(clamp)(row[head] - top, -30, 0) * (1.0f / 256);
            DSDM_UNROLL for (int i = 0; i < 8; i++) x *= x;
            row[head] = x;
        }
        for (int head = 0; head < n; head++) total += row[head];
        total = 1 / total;
        for (int head = 0; head < width; head++) row[head] *= total;
    }
}

/* An arc's labels, from the rectified sum of three vectors. `weights` is (size + 1, PANEL), and
   its last row holds the biases. */
TARGET static void OWN(labels)(
    const float *word, const float *head, const float *side, int size,
    const float *__restrict weights, float *__restrict out)
{
    float sums[DSDM_PANEL];
    memcpy(sums, weights + size * DSDM_PANEL, sizeof(sums));
    for (int d = 0; d < size; d++) {
        float hidden = word[d] + head[d] + side[d];
        hidden = (hidden + (float)fabs(hidden)) * 0.5f;
        for (int i = 0; i < DSDM_PANEL; i++) sums[i] += hidden * weights[d * DSDM_PANEL + i];
    }
    memcpy(out, sums, sizeof(sums));
}

static const dsdm_kernels OWN(kernels) = {
    DSDM_NAME(SET), OWN(embed), OWN(linear), OWN(lstm), OWN(arcs), OWN(labels),
};

#undef SET
#undef TARGET
#undef SUMS
#undef LANES
#undef ROWS
#undef VECTORS
#undef START
#undef DOT
#undef STORE
