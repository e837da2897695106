/* Runs one of the encoder's kernels with each instruction set, on a processor that has no Python.

   Its input is a series of arrays, each after its size in bytes. The first holds the kernel's
   numbers. Each set's output follows the last's. With no kernel named, it lists the sets. */
#include <stdio.h>
#include <stdlib.h>

#include "encoder.h"

enum { ROOM = 1 << 16 };

static void *arrays[16];
static float out[ROOM], workspace[ROOM];

static dsdm_matrix matrix(void **own, int n_in, int n_out)
{
    return (dsdm_matrix){own[0], own[1], own[2], own[3], n_in, n_out};
}

/* Returns the size of the output. */
static size_t run(const char *kernel, const dsdm_kernels *set, const int32_t *n, void **in)
{
    if (!strcmp(kernel, "embed")) {
        set->embed(in[0], in[1], n[0], in[2], n[1], workspace, (uint8_t *)out);
        return n[0];
    }
    if (!strcmp(kernel, "linear")) {
        dsdm_matrix layer = matrix(in, n[0], n[1]);
        const uint8_t *rows[DSDM_WINDOW];
        for (int i = 0; i < n[2]; i++) rows[i] = (uint8_t *)in[4] + i * n[0];
        set->linear(&layer, rows, n[2], 0, out);
        return n[1] * n[2] * sizeof(float);
    }
    if (!strcmp(kernel, "lstm")) {
        dsdm_matrix input = matrix(in, n[0], 4 * n[1]), recurrent = matrix(in + 4, n[1], 4 * n[1]);
        const int32_t *bounds = in[9];
        for (int step = -1; step < 2; step += 2)
            set->lstm(
                &input, &recurrent, in[8], bounds, in[10], n[2], step, workspace, (uint8_t *)out);
        return bounds[n[2]] * 2 * n[1];
    }
    if (!strcmp(kernel, "arcs")) {
        set->arcs(in[0], n[0], n[1], n[2], workspace, out);
        return n[2] * ((n[2] + DSDM_HEADS - 1) / DSDM_HEADS * DSDM_HEADS) * sizeof(float);
    }
    set->labels(in[0], in[1], in[2], n[0], in[3], out);
    return DSDM_PANEL * sizeof(float);
}

int main(int argc, char **argv)
{
    const dsdm_kernels *sets[4];
    int32_t size;
    for (int i = 0; fread(&size, sizeof(size), 1, stdin); i++)
        if (!fread(arrays[i] = malloc(size), size, 1, stdin)) return 1;
    for (int i = 0, n_sets = dsdm_find_kernels(sets); i < n_sets; i++) {
        memset(out, 0, sizeof(out));
        if (argc < 2) puts(sets[i]->name);
        else fwrite(out, run(argv[1], sets[i], arrays[0], arrays + 1), 1, stdout);
    }
    return 0;
}
