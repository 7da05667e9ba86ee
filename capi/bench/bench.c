/* The sixteen operations as a C program calls them, in uproar and in CRoaring. `benches/c_api.rs` times
 * them beside the same work in Rust. */
#include <roaring.h>
#include <stdlib.h>
#include <uproar.h>

/* In the order of `benches/peers/sixteen.rs`. */
enum { AND, OR, XOR, ANDNOT, AND_LEN, OR_ASSIGN, UNION_MANY, CONTAINS, RANK, SELECT, ITERATE, DECODE, BUILD, INSERT, WRITE, READ };

static void need(uproar_status status) {
    if (status != UPROAR_OK) abort();
}

static uint64_t sum_of(const uint32_t *values, size_t count) {
    uint64_t sum = 0;
    for (size_t at = 0; at < count; at++) sum += values[at];
    return sum;
}

/* Each library has a function that builds a set, one that frees it, and one that does a piece of work on
 * `count` sets, values or bytes. */
void *ours_build(const uint32_t *values, size_t count, bool optimizes) {
    uproar_bitmap *set = uproar_bitmap_new();
    need(uproar_bitmap_extend(set, values, count));
    if (optimizes) need(uproar_bitmap_optimize(set));
    return set;
}

uint64_t ours_finish(void *set) {
    uint64_t len = uproar_bitmap_len(set);
    uproar_bitmap_free(set);
    return len;
}

uint64_t ours_work(int operation, const uproar_bitmap *const *sets, void *data, size_t count) {
    const uint32_t *values = data;
    const uproar_bitmap *set = sets[0];
    uproar_bitmap *made = NULL;
    uint32_t batch[1024], found;
    uint64_t sum = 0;
    size_t size;
    switch (operation) {
    case AND: need(uproar_bitmap_intersection(set, sets[1], &made)); break;
    case OR: need(uproar_bitmap_union(set, sets[1], &made)); break;
    case XOR: need(uproar_bitmap_symmetric_difference(set, sets[1], &made)); break;
    case ANDNOT: need(uproar_bitmap_difference(set, sets[1], &made)); break;
    case AND_LEN: return uproar_bitmap_intersection_len(set, sets[1]);
    case OR_ASSIGN:
        made = uproar_bitmap_new();
        for (size_t at = 0; at < count; at++) need(uproar_bitmap_union_with(made, sets[at]));
        break;
    case UNION_MANY: need(uproar_bitmap_union_many(sets, count, &made)); break;
    case CONTAINS:
        for (size_t at = 0; at < count; at++) sum += uproar_bitmap_contains(set, values[at]);
        return sum;
    case RANK:
        for (size_t at = 0; at < count; at++) sum += uproar_bitmap_rank(set, values[at]);
        return sum;
    case SELECT:
        for (size_t at = 0; at < count; at++) sum += uproar_bitmap_select(set, values[at], &found) ? found : 0;
        return sum;
    case ITERATE:
    case DECODE:
        for (uint32_t from = 0;; from = batch[1023] + 1) {
            size = uproar_bitmap_next_many(set, from, batch, 1024);
            sum += operation == ITERATE ? sum_of(batch, size) : size;
            if (size < 1024 || batch[1023] == UINT32_MAX) return sum;
        }
    case BUILD: made = ours_build(values, count, false); break;
    case INSERT:
        made = uproar_bitmap_new();
        for (size_t at = 0; at < count; at++) need(uproar_bitmap_insert(made, values[at]));
        break;
    case WRITE: need(uproar_bitmap_write_to_slice(set, data, count, &size)); return size > 0;
    case READ: need(uproar_bitmap_from_bytes(data, count, &made, NULL, NULL)); break;
    }
    return ours_finish(made);
}

void *theirs_build(const uint32_t *values, size_t count, bool optimizes) {
    roaring_bitmap_t *set = roaring_bitmap_of_ptr(count, values);
    if (optimizes) {
        roaring_bitmap_run_optimize(set);
        roaring_bitmap_shrink_to_fit(set);
    }
    return set;
}

uint64_t theirs_finish(void *set) {
    uint64_t len = roaring_bitmap_get_cardinality(set);
    roaring_bitmap_free(set);
    return len;
}

uint64_t theirs_work(int operation, const roaring_bitmap_t **sets, void *data, size_t count) {
    const uint32_t *values = data;
    const roaring_bitmap_t *set = sets[0];
    roaring_bitmap_t *made = NULL;
    roaring_uint32_iterator_t iterator;
    uint32_t batch[1024], found;
    uint64_t sum = 0;
    switch (operation) {
    case AND: made = roaring_bitmap_and(set, sets[1]); break;
    case OR: made = roaring_bitmap_or(set, sets[1]); break;
    case XOR: made = roaring_bitmap_xor(set, sets[1]); break;
    case ANDNOT: made = roaring_bitmap_andnot(set, sets[1]); break;
    case AND_LEN: return roaring_bitmap_and_cardinality(set, sets[1]);
    case OR_ASSIGN:
        made = roaring_bitmap_create();
        for (size_t at = 0; at < count; at++) roaring_bitmap_or_inplace(made, sets[at]);
        break;
    case UNION_MANY: made = roaring_bitmap_or_many(count, sets); break;
    case CONTAINS:
        for (size_t at = 0; at < count; at++) sum += roaring_bitmap_contains(set, values[at]);
        return sum;
    case RANK:
        for (size_t at = 0; at < count; at++) sum += roaring_bitmap_rank(set, values[at]);
        return sum;
    case SELECT:
        for (size_t at = 0; at < count; at++) sum += roaring_bitmap_select(set, values[at], &found) ? found : 0;
        return sum;
    /* A loop over the values takes batches here too, which is CRoaring's fastest way. */
    case ITERATE:
    case DECODE:
        roaring_iterator_init(set, &iterator);
        do {
            found = roaring_uint32_iterator_read(&iterator, batch, 1024);
            sum += operation == ITERATE ? sum_of(batch, found) : found;
        } while (found == 1024);
        return sum;
    case BUILD: made = theirs_build(values, count, false); break;
    case INSERT:
        made = roaring_bitmap_create();
        for (size_t at = 0; at < count; at++) roaring_bitmap_add(made, values[at]);
        break;
    /* Both check that there is room, and both validate what they read. */
    case WRITE: return roaring_bitmap_portable_size_in_bytes(set) <= count && roaring_bitmap_portable_serialize(set, data) > 0;
    case READ:
        made = roaring_bitmap_portable_deserialize_safe(data, count);
        if (!made || !roaring_bitmap_internal_validate(made, NULL)) abort();
        break;
    }
    return theirs_finish(made);
}
