/* Calls every function against a plain array of flags, and fails each of its allocations in turn. */
#include <string.h>

#include "check.h"
#include "meter.h"
#include "width.h"

/* The model has a flag for each of the least and of the greatest HALF values. */
enum { HALF = 70000, SIZE = 2 * HALF, SHAPES = 6, OPERATORS = 4 };
typedef struct {
    bool has[SIZE];
} model;

static value value_at(uint32_t index) { return index < HALF ? index : GREATEST - (SIZE - 1 - index); }

/* A set in all three forms. */
typedef struct {
    model flags;
    set *owned;
    uint8_t *bytes;
    size_t size;
    view viewed;
} sample;

static size_t list(const model *flags, value *values) {
    size_t count = 0;
    for (uint32_t index = 0; index < SIZE; index++)
        if (flags->has[index]) values[count++] = value_at(index);
    return count;
}

/* Checks that each value is as in one of two models, and tells how many there are. */
static uint64_t check_between(const set *actual, const model *one, const model *other) {
    static value values[SIZE + 1];
    size_t count = SET(next_many)(actual, 0, values, SIZE + 1), at = 0;
    for (uint32_t index = 0; index < SIZE; index++) {
        bool has = at < count && values[at] == value_at(index);
        CHECK(has == one->has[index] || has == other->has[index]);
        at += has;
    }
    CHECK(at == count && SET(len)(actual) == count);
    return count;
}

/* Empty, a few values, an array, a bitset, runs, or everything. */
static void make_sample(sample *made, int shape) {
    static const uint32_t one_in[SHAPES] = {0, 20000, 50, 3, 400, 1};
    static value values[SIZE];
    bool is_in_run = false;
    for (uint32_t index = 0; index < SIZE; index++) {
        bool is_drawn = shape > 0 && random_below(one_in[shape]) == 0;
        is_in_run ^= is_drawn;
        made->flags.has[index] = shape == 4 ? is_in_run : is_drawn;
    }
    made->owned = SET(new)();
    CHECK(SET(extend)(made->owned, values, list(&made->flags, values)) == UPROAR_OK);
    CHECK(SET(optimize)(made->owned) == UPROAR_OK);
    CHECK(SET(write_to_slice)(made->owned, NULL, 0, &made->size) == UPROAR_BUFFER_TOO_SMALL);
    CHECK(made->size == SET(serialized_size)(made->owned));
    /* At an odd address, and ending where the block does. */
    made->bytes = (uint8_t *)malloc(made->size + 1) + 1;
    CHECK(SET(write_to_slice)(made->owned, made->bytes, made->size - 1, NULL) == UPROAR_BUFFER_TOO_SMALL);
    CHECK(SET(write_to_slice)(made->owned, made->bytes, made->size, NULL) == UPROAR_OK);
    long before = allocations;
    CHECK(VIEW(open)(&made->viewed, made->bytes, made->size, NULL) == UPROAR_OK && allocations == before);
}

static void drop_sample(sample *made) {
    SET(free)(made->owned);
    free(made->bytes - 1);
}

static const set *form(const sample *of, int is_view) { return is_view ? as_set(&of->viewed) : of->owned; }

/* Runs the statement that follows with each allocation refused in turn, alone and with all later ones. */
#define FOR_EACH_FAILURE \
    for (int and_later = 0; and_later < 2; and_later++) \
        for (long nth = 0, was_refused = 1; was_refused; nth++)
#define FAILING(status, call)                                                       \
    do {                                                                            \
        refuse(nth, and_later);                                                     \
        status = (call);                                                            \
        was_refused = relent();                                                     \
        CHECK(status == UPROAR_OK || (status == UPROAR_OUT_OF_MEMORY && was_refused)); \
    } while (0)

/* `call` stores a set of `expected` in `out`. */
#define CHECK_MAKES(call, expected)                                  \
    FOR_EACH_FAILURE {                                               \
        long live = live_blocks;                                     \
        set *out = (set *)&live;                                     \
        uproar_status status;                                        \
        FAILING(status, call);                                       \
        CHECK((out != NULL) == (status == UPROAR_OK));               \
        if (out) check_between(out, expected, expected);             \
        SET(free)(out);                                              \
        CHECK(live_blocks == live);                                  \
    }

/* `call` turns `edited`, a clone of the sample, into `expected`. Unless it `is_atomic`, it may get part of the way. */
#define CHECK_EDITS(from, call, expected, is_atomic)                                              \
    FOR_EACH_FAILURE {                                                                            \
        long live = live_blocks;                                                                  \
        set *edited;                                                                              \
        uproar_status status;                                                                     \
        CHECK(SET(clone)(form(from, and_later), &edited) == UPROAR_OK);                           \
        FAILING(status, call);                                                                    \
        const model *least = status == UPROAR_OK ? expected : &(from)->flags;                     \
        check_between(edited, least, status != UPROAR_OK && is_atomic ? least : expected);        \
        SET(free)(edited);                                                                        \
        CHECK(live_blocks == live);                                                               \
    }

#define CHECK_FINDS(call, is_found, expected)                           \
    do {                                                                \
        value found = 12345;                                            \
        CHECK((call) == (is_found) && found == ((is_found) ? (expected) : 12345)); \
    } while (0)

/* The lookups are spelled alike for sets and for views. */
#define CHECK_LOOKUPS(OF, subject)                                                         \
    do {                                                                                   \
        CHECK(OF(len)(subject) == count && OF(serialized_size)(subject) == of->size);      \
        CHECK(OF(contains)(subject, x) == of->flags.has[index]);                           \
        CHECK(OF(rank)(subject, x) == below + of->flags.has[index]);                       \
        CHECK_FINDS(OF(min)(subject, &found), count > 0, values[0]);                       \
        CHECK_FINDS(OF(max)(subject, &found), count > 0, values[count - 1]);               \
        CHECK_FINDS(OF(select)(subject, (value)below, &found), below < count, values[below]); \
        CHECK_FINDS(OF(next_absent)(subject, x, &found), absent < SIZE, x + (absent - index)); \
        size_t left = count - below < 100 ? count - below : 100;                           \
        CHECK(OF(next_many)(subject, x, page, 100) == left);                               \
        CHECK(memcmp(page, values + below, left * sizeof(value)) == 0);                    \
    } while (0)

static void check_lookups(const sample *of) {
    static value values[SIZE];
    value page[100];
    size_t count = list(&of->flags, values);
    long before = allocations;
    for (int round = 0; round < 40; round++) {
        uint32_t index = round == 0 ? 0 : round == 1 ? SIZE - 1 : random_below(SIZE), absent = index;
        value x = value_at(index);
        size_t below = 0;
        while (below < count && values[below] < x) below++;
        while (absent < (index < HALF ? HALF : SIZE) && of->flags.has[absent]) absent++;
        CHECK_LOOKUPS(SET, of->owned);
        CHECK_LOOKUPS(SET, as_set(&of->viewed));
        CHECK_LOOKUPS(VIEW, &of->viewed);
    }
    CHECK(allocations == before);
}

static void check_edits(const sample *of) {
    static model expected;
    for (int adds = 0; adds < 2; adds++) {
        uint32_t first = random_below(60000) + (adds ? HALF : 0), last = first + random_below(9999);
        value values[300];
        expected = of->flags;
        expected.has[first] = adds;
        CHECK_EDITS(of, (adds ? SET(insert) : SET(remove))(edited, value_at(first)), &expected, true);
        for (uint32_t index = first; index <= last; index++) expected.has[index] = adds;
        CHECK_EDITS(of, (adds ? SET(insert_range) : SET(remove_range))(edited, value_at(first), value_at(last)), &expected, true);
        CHECK_EDITS(of, (adds ? SET(insert_range) : SET(remove_range))(edited, 9, 8), &of->flags, true);
        expected = of->flags;
        for (int at = 0; at < 300; at++) {
            uint32_t index = random_below(SIZE);
            values[at] = value_at(index);
            expected.has[index] = adds;
        }
        CHECK_EDITS(of, (adds ? SET(extend) : SET(remove_many))(edited, values, 300), &expected, false);
    }
    CHECK_EDITS(of, SET(optimize)(edited), &of->flags, true);
    CHECK_MAKES(SET(clone)(of->owned, &out), &of->flags);
    CHECK_MAKES(SET(clone)(as_set(&of->viewed), &out), &of->flags);
    size_t used = 0;
    CHECK_MAKES(SET(from_bytes)(of->bytes, of->size, &out, &used, NULL), &of->flags);
    uint8_t *copy = malloc(of->size);
    CHECK(SET(write_to_slice)(as_set(&of->viewed), copy, of->size - 1, NULL) == UPROAR_BUFFER_TOO_SMALL);
    CHECK(SET(write_to_slice)(as_set(&of->viewed), copy, of->size, NULL) == UPROAR_OK);
    CHECK(used == of->size && memcmp(copy, of->bytes, used) == 0);
    free(copy);
}

static const struct {
    uproar_status (*make)(const set *, const set *, set **);
    uproar_status (*assign)(set *, const set *);
    uint64_t (*count)(const set *, const set *);
    uproar_status (*make_of_many)(const set *const *, size_t, set **);
    /* By whether the first has the value, and whether the second does. */
    bool keeps[2][2];
} operators[OPERATORS] = {
    {SET(union), SET(union_with), SET(union_len), SET(union_many), {{0, 1}, {1, 1}}},
    {SET(intersection), SET(intersection_with), SET(intersection_len), SET(intersection_many), {{0, 0}, {0, 1}}},
    {SET(difference), SET(difference_with), SET(difference_len), NULL, {{0, 0}, {1, 0}}},
    {SET(symmetric_difference), SET(symmetric_difference_with), SET(symmetric_difference_len), NULL, {{0, 1}, {1, 0}}},
};

/* Bit 0 of `forms` says whether the first operand is a view, and bit 1 whether the second is. */
static void check_operators(const sample *left, const sample *right, int forms) {
    static model expected;
    const set *a = form(left, forms & 1), *b = form(right, forms & 2), *many[] = {a, b, a};
    uint64_t lens[OPERATORS];
    for (int op = 0; op < OPERATORS; op++) {
        lens[op] = 0;
        for (uint32_t index = 0; index < SIZE; index++)
            lens[op] += expected.has[index] = operators[op].keeps[left->flags.has[index]][right->flags.has[index]];
        CHECK(operators[op].count(a, b) == lens[op]);
        CHECK_MAKES(operators[op].make(a, b, &out), &expected);
        CHECK_EDITS(left, operators[op].assign(edited, left == right ? edited : b), &expected, false);
        if (operators[op].make_of_many) CHECK_MAKES(operators[op].make_of_many(many, 3, &out), &expected);
    }
    CHECK(SET(is_subset)(a, b) == (lens[2] == 0) && SET(eq)(a, b) == (lens[3] == 0));
}

static void check_misuse(sample *of) {
    const set *with_null[] = {of->owned, NULL};
    set *out, *viewed = (set *)as_set(&of->viewed);
    const uproar_status nulls[] = {
        SET(clone)(NULL, &out), SET(clone)(of->owned, NULL), SET(insert)(NULL, 1), SET(remove)(NULL, 1),
        SET(insert_range)(NULL, 1, 2), SET(remove_range)(NULL, 1, 2), SET(optimize)(NULL),
        SET(extend)(of->owned, NULL, 1), SET(remove_many)(of->owned, NULL, 1),
        SET(from_bytes)(NULL, 8, &out, NULL, NULL), SET(from_bytes)(of->bytes, of->size, NULL, NULL, NULL),
        SET(write_to_slice)(of->owned, NULL, 99, NULL), SET(write_to_slice)(NULL, of->bytes, of->size, NULL),
        SET(union)(of->owned, NULL, &out), SET(union_with)(of->owned, NULL), SET(difference_with)(NULL, NULL),
        SET(union_many)(with_null, 2, &out), SET(intersection_many)(NULL, 1, &out),
        VIEW(open)(NULL, of->bytes, of->size, NULL),
    };
    for (size_t at = 0; at < sizeof nulls / sizeof *nulls; at++) CHECK(nulls[at] == UPROAR_NULL_ARGUMENT);
    CHECK(SET(insert)(viewed, 1) == UPROAR_READ_ONLY && SET(union_with)(viewed, viewed) == UPROAR_READ_ONLY);
    SET(free)(viewed);
    SET(free)(NULL);
    CHECK(SET(extend)(of->owned, NULL, 0) == UPROAR_OK && SET(min)(of->owned, NULL));
    CHECK(SET(len)(NULL) == 0 && !SET(contains)(NULL, 0) && SET(is_subset)(NULL, viewed) && VIEW(len)(NULL) == 0);
    CHECK(SET(next_many)(of->owned, 0, NULL, 9) == 0 && VIEW(next_many)(&of->viewed, 0, NULL, 9) == 0);
    CHECK(SET(intersection_many)(NULL, 0, &out) == UPROAR_OK && SET(len)(out) == 0);
    /* The result may replace an operand's pointer. */
    set *operand = out;
    CHECK(SET(union)(out, viewed, &out) == UPROAR_OK && SET(eq)(out, of->owned));
    SET(free)(operand);
    SET(free)(out);
    refuse(0, true);
    CHECK(SET(new)() == NULL && relent());
}

static void check_refusal(const uint8_t *bytes, size_t size, uproar_status cause, uint64_t offset, const char *words) {
    set *out;
    view opened;
    uproar_error errors[2];
    CHECK(SET(from_bytes)(bytes, size, &out, NULL, &errors[0]) == UPROAR_INVALID_BYTES && out == NULL);
    CHECK(VIEW(open)(&opened, bytes, size, &errors[1]) == UPROAR_INVALID_BYTES);
    CHECK(VIEW(len)(&opened) == 0 && SET(len)(as_set(&opened)) == 0);
    for (int at = 0; at < 2; at++) CHECK(errors[at].cause == cause && errors[at].offset == offset);
    CHECK(strstr(uproar_status_message(cause), words));
}

static void check_refusals(void) {
    enum { START = BITS == 32 ? 0 : 12 };
    /* One bucket, with an array of 5 and 9. */
    uint8_t whole[] = {1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x3A, 0x30, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 16, 0, 0, 0, 5, 0, 9, 0};
    uint8_t *bytes = whole + 12 - START;
    view opened;
    uproar_error error = {1, 1, 1};
    CHECK(VIEW(open)(&opened, bytes, START + 20, &error) == UPROAR_OK && error.cause == 0 && error.offset == 0);
    check_refusal(NULL, 0, UPROAR_CAUSE_TRUNCATED, 0, "truncated");
    check_refusal(bytes, START + 19, UPROAR_CAUSE_TRUNCATED, START + 16, "truncated");
    bytes[START + 18] = 5;
    check_refusal(bytes, START + 20, UPROAR_CAUSE_UNSORTED_ARRAY, START + 18, "rise");
    bytes[START + 12] = 17;
    check_refusal(bytes, START + 20, UPROAR_CAUSE_WRONG_OFFSET, START + 12, "offset");
    bytes[START] = 0;
    check_refusal(bytes, START + 20, UPROAR_CAUSE_UNKNOWN_COOKIE, START, "cookie");
    CHECK(strcmp(uproar_status_message(UPROAR_OUT_OF_MEMORY), "out of memory") == 0);
    CHECK(strcmp(uproar_status_message(-7), "unknown status") == 0);
}

static void check_huge_ranges(void) {
#if BITS == 64
    set *huge = SET(new)();
    CHECK(SET(insert_range)(huge, 0, ((value)1 << 48) - 1) == UPROAR_OK);
    CHECK(SET(insert_range)(huge, 0, GREATEST) == UPROAR_TOO_MANY_VALUES && SET(len)(huge) == (value)1 << 48);
    CHECK(strstr(uproar_status_message(UPROAR_TOO_MANY_VALUES), "2^56"));
    SET(free)(huge);
#endif
}

int main(void) {
    static sample samples[SHAPES];
    /* Programs that are linked already rely on these. */
    CHECK(sizeof(view) == 128 && sizeof(uproar_error) == 16 && sizeof(uproar_status) == 4);
    for (int shape = 0; shape < SHAPES; shape++) make_sample(&samples[shape], shape);
    for (int shape = 0; shape < SHAPES; shape++) {
        check_lookups(&samples[shape]);
        check_edits(&samples[shape]);
        for (int other = 0; other < SHAPES; other++) check_operators(&samples[shape], &samples[other], (shape + 2 * other + other / 2) % 4);
    }
    check_misuse(&samples[2]);
    check_refusals();
    check_huge_ranges();
    for (int shape = 0; shape < SHAPES; shape++) {
        check_between(samples[shape].owned, &samples[shape].flags, &samples[shape].flags);
        drop_sample(&samples[shape]);
    }
    CHECK(live_blocks == 0 && refusals > 1000);
    printf("%d bits: passed, with %ld allocations refused\n", BITS, refusals);
    return 0;
}
