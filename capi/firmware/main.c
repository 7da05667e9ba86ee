/* Reads a table of bad blocks where it lies in flash. With a heap, it also tracks the blocks in use
 * until that is full, and carries on. */
#include <uproar.h>

#include "board.h"

/* 5, 9 and 70000, in the portable format. */
static const uint8_t bad_blocks[] = {0x3A, 0x30, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0,
                                     0,    24,   0, 0, 0, 28, 0, 0, 0, 5, 0, 9, 0, 0x70, 0x11};

#ifndef VIEWS_ONLY
static void fill_the_heap(const uproar_view *bad) {
    uproar_bitmap *used = uproar_bitmap_new();
    uproar_status status;
    uint32_t count = 0;
    require(used != NULL, "a set is made");
    while ((status = uproar_bitmap_insert(used, 100 * count)) == UPROAR_OK) count++;
    require(status == UPROAR_OUT_OF_MEMORY && heap_used() > 8192, "the heap fills up");
    require(uproar_bitmap_len(used) == count && uproar_bitmap_contains(used, 100 * (count - 1)), "no value is lost");
    require(uproar_bitmap_remove_range(used, 2 << 16, UINT32_MAX) == UPROAR_OK, "whole chunks are dropped");
    require(uproar_bitmap_insert(used, 100 * count) == UPROAR_OK, "the insert works now");
    require(uproar_bitmap_difference_with(used, uproar_view_as_bitmap(bad)) == UPROAR_OK, "the view is subtracted");
    require(uproar_bitmap_len(used) == 1311 && !uproar_bitmap_contains(used, 70000), "the bad block is gone");
    uproar_bitmap_free(used);
    require(heap_used() == 0, "nothing has leaked");
}
#endif

int main(void) {
    uproar_view bad;
    uint32_t good;
    require(uproar_view_open(&bad, bad_blocks, sizeof bad_blocks, NULL) == UPROAR_OK, "the view opens");
    require(uproar_view_contains(&bad, 70000) && !uproar_view_contains(&bad, 6), "it has its values");
    require(uproar_view_next_absent(&bad, 9, &good) && good == 10, "it finds a good block");
#ifndef VIEWS_ONLY
    fill_the_heap(&bad);
#endif
    print("PASS\n");
    return 0;
}
