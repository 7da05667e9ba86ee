#include "meter.h"

#include <stddef.h>

void *__real_malloc(size_t), *__real_realloc(void *, size_t), __real_free(void *);
void *__wrap_malloc(size_t), *__wrap_realloc(void *, size_t), __wrap_free(void *);

long live_blocks, allocations, refusals;
static long first_refused = -1, refusals_before;
static bool refuses_later;

void refuse(long nth, bool and_later) {
    first_refused = allocations + nth;
    refuses_later = and_later;
    refusals_before = refusals;
}

bool relent(void) {
    first_refused = -1;
    return refusals > refusals_before;
}

static bool admit(void) {
    long index = allocations++;
    bool is_refused = first_refused >= 0 && (refuses_later ? index >= first_refused : index == first_refused);
    refusals += is_refused;
    return !is_refused;
}

void *__wrap_malloc(size_t size) {
    if (!admit()) return NULL;
    live_blocks++;
    return __real_malloc(size);
}

void *__wrap_realloc(void *block, size_t size) {
    return admit() ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block) {
    live_blocks -= block != NULL;
    __real_free(block);
}
