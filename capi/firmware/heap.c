/* A first-fit heap of 16 KiB, with a flag for each cell. uproar says how large a freed block is. */
#include <uproar.h>

#include "board.h"

enum { CELLS = 2048 };
static uint64_t cells[CELLS];
static bool is_taken[CELLS];

static size_t cells_for(size_t size) { return (size - 1) / sizeof *cells + 1; }

static void mark(size_t first, size_t count, bool taken) {
    while (count > 0) is_taken[first + --count] = taken;
}

void *uproar_host_allocate(size_t size) {
    size_t count = cells_for(size), first = 0;
    for (size_t cell = 0; cell < CELLS; cell++) {
        if (is_taken[cell]) {
            first = cell + 1;
        } else if (cell + 1 - first == count) {
            mark(first, count, true);
            return &cells[first];
        }
    }
    return NULL;
}

void uproar_host_free(void *block, size_t size) { mark((size_t)((uint64_t *)block - cells), cells_for(size), false); }

size_t heap_used(void) {
    size_t used = 0;
    for (size_t cell = 0; cell < CELLS; cell++) used += is_taken[cell] * sizeof *cells;
    return used;
}
