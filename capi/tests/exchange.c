/* Bytes go to CRoaring and come back, with and without runs. */
#include <roaring.h>
#include <string.h>

#include "check.h"
#include "width.h"

#if BITS == 32
typedef roaring_bitmap_t peer;
#define PEER(name) roaring_bitmap_##name
#define peer_values roaring_bitmap_to_uint32_array
#else
typedef roaring64_bitmap_t peer;
#define PEER(name) roaring64_bitmap_##name
#define peer_values roaring64_bitmap_to_uint64_array
#endif

enum { MOST = 200000 };

static void exchange(const value *values, size_t count, bool with_runs) {
    static value found[MOST + 1];
    static uint8_t bytes[24 * MOST];
    size_t size, used;

    set *ours = SET(new)();
    CHECK(SET(extend)(ours, values, count) == UPROAR_OK && (!with_runs || SET(optimize)(ours) == UPROAR_OK));
    CHECK(SET(write_to_slice)(ours, bytes, sizeof bytes, &size) == UPROAR_OK);
    peer *read = PEER(portable_deserialize_safe)((const char *)bytes, size);
    CHECK(read && PEER(internal_validate)(read, NULL) && PEER(get_cardinality)(read) == count);
    peer_values(read, found);
    CHECK(memcmp(found, values, count * sizeof(value)) == 0);

    peer *theirs = PEER(of_ptr)(count, values);
    if (with_runs) PEER(run_optimize)(theirs);
    size = PEER(portable_serialize)(theirs, (char *)bytes);
    set *copy;
    view opened;
    CHECK(SET(from_bytes)(bytes, size, &copy, &used, NULL) == UPROAR_OK && used == size && SET(eq)(copy, ours));
    CHECK(VIEW(open)(&opened, bytes, size, NULL) == UPROAR_OK && VIEW(next_many)(&opened, 0, found, MOST + 1) == count);
    CHECK(memcmp(found, values, count * sizeof(value)) == 0);

    SET(free)(ours);
    SET(free)(copy);
    PEER(free)(read);
    PEER(free)(theirs);
}

int main(void) {
    static value values[MOST];
    static const size_t counts[] = {0, 1, 9, 5000, MOST};
    static const uint32_t gaps[] = {1, 3, 100, 20000};
    for (int round = 0; round < 40; round++) {
        size_t count = counts[round % 5];
        for (size_t at = 0; at < count; at++) {
            value step = round >= 20 && at % 50 > 0 ? 1 : 1 + random_below(gaps[round % 4]);
            /* Now and then a new bucket starts. */
            if (BITS == 64 && at % 30000 == 7) step = GREATEST / 1000;
            values[at] = (at > 0 ? values[at - 1] : 0) + step;
        }
        exchange(values, count, false);
        exchange(values, count, true);
    }
    printf("%d bits: CRoaring %s agrees\n", BITS, ROARING_VERSION);
    return 0;
}
